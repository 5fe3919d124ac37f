// Package instance reads the data of p-center problems.
//
// [ReadFile] reads a benchmark file: an OR-Library pmed graph or a TSPLIB file. [Load] reads
// those too, and also a planner's tables of points and distances (CSV, TSV, xlsx, GeoJSON), and
// generates random points. Formats are told from the content, and any file may be gzipped.
//
// Every error names the file, and the line where there is one. Sizes are bounded by
// [MaxFileBytes], [MaxPoints] and [MaxPairs], and memory is allocated for what a file holds,
// never for what its header claims.
package instance
