package compile

// Limits.
const (
	// maxDepth keeps the recursion of apply, which descends the vtree, well
	// inside the 1 GB that Go allows a stack.
	maxDepth = 500_000

	// maxWords is the size of arena that a Node can address.
	maxWords = 1<<31 - 1
)

// Tuning constants, chosen with BenchmarkCNF and BenchmarkAtMostOne.
const (
	// pollInterval is the work between two looks at the context.
	pollInterval = 1 << 12

	// The tables start with this many entries, and double.
	minTableSize = 1 << 6

	// The apply cache grows readily to easyCacheSize, and at need to maxCacheSize.
	easyCacheSize = 1 << 17
	maxCacheSize  = 1 << 23

	// minGarbage is the number of words below which collecting does not pay.
	minGarbage = 1 << 18

	// maxInsertionSort is the longest list that insertion sorts fastest.
	maxInsertionSort = 24

	// A batch of conjuncts is closed once adding one costs more than
	// batchWork, plus one part in batchShare of the last pass over the result.
	batchWork  = 32
	batchShare = 4
)
