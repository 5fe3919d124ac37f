package cover

// SolveWithEffort lets tests start with so little effort that small problems take many rounds.
var SolveWithEffort = solve
