// Package parallel shares the lines of a field among goroutines.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

const (
	// maxJobs is the most that a field's lines can keep busy.
	maxJobs      = 32
	linesPerTurn = 8
)

// Jobs returns the number of goroutines to use; 0 asks for one for each processor.
func Jobs(asked int) int {
	if asked == 0 {
		asked = runtime.GOMAXPROCS(0)
	}
	return min(asked, maxJobs)
}

// Each calls work once for every line from 0 to n − 1, with one goroutine for
// each worker, and returns when all are done.
func Each[W any](workers []W, n int, work func(worker W, line int)) {
	var taken atomic.Int64
	run := func(w W) {
		for {
			first := int(taken.Add(linesPerTurn)) - linesPerTurn
			if first >= n {
				return
			}
			for i := first; i < min(first+linesPerTurn, n); i++ {
				work(w, i)
			}
		}
	}
	var others sync.WaitGroup
	for _, w := range workers[1:] {
		others.Go(func() { run(w) })
	}
	run(workers[0])
	others.Wait()
}
