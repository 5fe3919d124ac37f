package solver

// paperMethods lists the methods of Brandstetter and Sinnl that this package offers.
func paperMethods() []method { return nil }
