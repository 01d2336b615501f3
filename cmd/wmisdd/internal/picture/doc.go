// Package picture draws densities as SVG or PNG files.
//
// It asks a model for a [Window] that holds nearly all of a real's probability,
// takes the density's values there, and lays them out with gonum/plot. Points are
// chosen as exact fractions; only the values are rounded to floats. The same
// input gives the same file.
package picture
