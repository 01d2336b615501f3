// Package guard keeps the process within a budget of memory, so that a problem
// that is too large ends in a message and not in a kill by the system.
package guard

import (
	"context"
	"math"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

const (
	// tick is how often memory is looked at. A solve that is over sooner pays
	// nothing for the watch, not even for finding the default budget.
	tick = 10 * time.Millisecond

	// The collector aims at softShare of the budget. Once the live heap is past
	// liveShare it would run almost without pause, so that counts as exceeded.
	softShare = 0.9
	liveShare = 0.8

	// unknownBudget stands in where the system does not tell its memory.
	unknownBudget = 4 << 30
)

// TuneCollector makes collections rare while the heap is small, which is for
// the whole of most solves. [Watch] undoes that as the heap grows. A GOGC in
// the environment is left alone.
func TuneCollector() { setGrowth(growth(0)) }

// growth is the percentage by which a live heap may grow before a collection.
func growth(live uint64) int {
	switch {
	case live < 8<<20:
		return 800
	case live < 32<<20:
		return 400
	case live < 256<<20:
		return 200
	}
	return 100
}

func setGrowth(percent int) {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(percent)
	}
}

// Watch returns when ctx ends or the process outgrows its budget, and tells
// which. A zero budget stands for a share of what the system allows. The budget
// returned is the one that was applied, which a limit on address space may cut.
func Watch(ctx context.Context, budget Size) (applied Size, exceeded bool) {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	wait := func() bool {
		select {
		case <-ctx.Done():
			return false
		case <-ticker.C:
			return true
		}
	}
	if !wait() {
		return budget, false
	}

	if budget == 0 {
		budget = unknownBudget
		if system := systemMemory(); system > 0 {
			budget = system / 4 * 3
		}
	}
	// Address space is never given back, and a table that doubles needs its old
	// and new copies at once: hence a third.
	room := addressRoom()
	budget = min(budget, room/3)
	before := debug.SetMemoryLimit(-1)
	debug.SetMemoryLimit(min(before, int64(softShare*float64(budget))))
	defer debug.SetMemoryLimit(before)

	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
		{Name: "/gc/heap/live:bytes"},
	}
	percent := growth(0)
	for {
		metrics.Read(samples)
		mapped, live := samples[0].Value.Uint64(), samples[3].Value.Uint64()
		used := mapped - samples[1].Value.Uint64() - samples[2].Value.Uint64()
		// Garbage may overshoot the collector's aim for a moment.
		if float64(live) > liveShare*float64(budget) || Size(used) > budget+budget/8 || Size(mapped) > room/4*3 {
			return budget, true
		}
		if p := growth(live); p < percent {
			percent = p
			setGrowth(p)
		}
		if !wait() {
			return budget, false
		}
	}
}

// unlimited is larger than any memory.
const unlimited Size = math.MaxInt64
