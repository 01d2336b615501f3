// Package read holds a reader for each input format.
//
// All readers work on one [reader], which owns the problem being built, the
// current file and the counts that the limits of package source apply to. They
// build expressions only through reader.apply, so sorts, depth and size are
// checked, and worded, in one place. Each takes time linear in its input, but
// for the convex hull of a list of vertices.
//
// A reader that meets a mistake unwinds by a private panic, which the exported
// functions turn into an error.
package read
