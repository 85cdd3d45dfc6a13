package main

import (
	"sync"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/oscillator"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// statusLog tells the user when the circuits gain and lose lock.
type statusLog struct {
	*console
	mutex   sync.Mutex // the encoder runs on another goroutine
	last    encoder.Status
	changes int
}

// changesShown keeps a loop that hunts from filling the screen.
const changesShown = 12

func (s *statusLog) update(now encoder.Status) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.last.Genlock != now.Genlock && s.last.Genlock != "" {
		s.change(now, map[tvsync.GenlockState]string{
			tvsync.Pulling: "genlock is pulling in again", tvsync.InStep: "genlock is in step",
			tvsync.HoldingOver: "the reference has stopped; genlock is holding over",
		}[now.Genlock])
	}
	if s.last.Subcarrier != now.Subcarrier && s.last.Subcarrier != "" {
		s.change(now, "the subcarrier is "+string(now.Subcarrier))
	}
	s.last = now
}

func (s *statusLog) change(now encoder.Status, what string) {
	s.changes++
	if s.changes <= changesShown {
		s.notef("%.3f s: %s.", now.Time, what)
	}
}

// finish reports what is still unlocked at the end of the run.
func (s *statusLog) finish() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.changes > changesShown {
		s.notef("the circuits changed state %d more times.", s.changes-changesShown)
	}
	if s.last.Genlock == tvsync.Pulling {
		s.notef("genlock was not in step by the end of the run.")
	}
	if s.last.Subcarrier == oscillator.Unlocked {
		s.notef("no lock: the subcarrier was off frequency or phase at the end. " +
			"It needs a longer run, or a wider --pull-range.")
	}
}
