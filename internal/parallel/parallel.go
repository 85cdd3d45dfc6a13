// Package parallel shares the lines of a field among goroutines.
package parallel

import (
	"runtime"
	"sync/atomic"
	"time"
)

const (
	// maxJobs is the most that a field's lines can keep busy.
	maxJobs = 32
	// fewestLines is the least that a goroutine takes at a time.
	fewestLines = 4
)

// Jobs returns the number of goroutines to use; 0 asks for one for each processor.
func Jobs(asked int) int {
	if asked == 0 {
		asked = runtime.GOMAXPROCS(0)
	}
	return min(asked, maxJobs)
}

// Team is workers, each with a goroutine of its own while there is work. A team
// at rest has no goroutines, so it needs no closing; one at work allocates nothing.
//
// A field takes a fraction of a millisecond, and waking a thread takes a tenth
// of that. So between fields the goroutines do not sleep, but yield for a while.
type Team[W any] struct {
	first   W
	helpers []*helper

	work  func(worker W, line int)
	lines int
	taken atomic.Int64
	busy  atomic.Int64 // helpers
}

type helper struct {
	state atomic.Int32
	serve func()
}

// The states of a helper's goroutine.
const (
	gone = iota
	working
	waiting
)

// spinTime is how long a goroutine yields before it gives its processor back.
const spinTime = 150 * time.Microsecond

// NewTeam returns a team of the workers that newWorker makes, at least one.
func NewTeam[W any](size int, newWorker func() W) *Team[W] {
	t := &Team[W]{first: newWorker()}
	for range size - 1 {
		h, w := new(helper), newWorker()
		h.serve = func() { t.serve(h, w) }
		t.helpers = append(t.helpers, h)
	}
	return t
}

func (t *Team[W]) serve(h *helper, w W) {
	for {
		t.run(w)
		h.state.Store(waiting)
		t.busy.Add(-1)
		for since := time.Now(); h.state.Load() == waiting; runtime.Gosched() {
			if time.Since(since) > spinTime && h.state.CompareAndSwap(waiting, gone) {
				return
			}
		}
	}
}

// Start sets all the workers but the first to call work, once for every line
// from 0 to lines − 1. The caller can do something else before it calls Finish.
func (t *Team[W]) Start(lines int, work func(worker W, line int)) {
	t.work, t.lines = work, lines
	t.taken.Store(0)
	for _, h := range t.helpers[:min(len(t.helpers), lines/fewestLines)] {
		t.busy.Add(1)
		if h.state.Swap(working) == gone {
			go h.serve()
		}
	}
}

// Finish joins in the work as the first worker, and returns when it is all done.
func (t *Team[W]) Finish() {
	t.run(t.first)
	for since := time.Now(); t.busy.Load() > 0; runtime.Gosched() {
		if time.Since(since) > 10*spinTime {
			time.Sleep(spinTime)
		}
	}
}

// run takes long stretches of lines at first, which share rows of the picture,
// and short ones at the end, so that all finish together.
func (t *Team[W]) run(w W) {
	lines, work := t.lines, t.work
	for {
		count := max((lines-int(t.taken.Load()))/(2*(len(t.helpers)+1)), fewestLines)
		first := int(t.taken.Add(int64(count))) - count
		if first >= lines {
			return
		}
		for i := first; i < min(first+count, lines); i++ {
			work(w, i)
		}
	}
}
