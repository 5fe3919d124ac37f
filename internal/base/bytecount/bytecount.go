// Package bytecount measures a stream without keeping it.
package bytecount

// Writer counts the bytes that are written to it.
type Writer int64

func (w *Writer) Write(p []byte) (int, error) {
	*w += Writer(len(p))
	return len(p), nil
}
