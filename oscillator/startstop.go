package oscillator

import (
	"fmt"
	"math/big"

	"github.com/cvbsgen/cvbsgen/standard"
)

// arrangement is one of the patent's figures, for a subcarrier of (m + k/n) fH.
type arrangement struct {
	figure int
	n      int64 // that it serves; 0 for any
	every  int64 // lines from train to train; 0 for n
	turns  int64 // the positions of its phase switches, evenly round the circle
}

// arrangements is in order of preference.
var arrangements = []arrangement{
	{figure: 5, n: 4, every: 1, turns: 4}, // a 90° switch every line, a 180° one every second
	{figure: 4, n: 2, every: 1, turns: 2},
	{figure: 1, turns: 1}, // a divider alone
	{figure: 3, n: 4, every: 2, turns: 2},
}

// maxDivider is the largest n of figure 1.
const maxDivider = 16

func arrange(figure int, n int64) (arrangement, error) {
	if n > maxDivider {
		return arrangement{}, fmt.Errorf("the subcarrier takes %d lines to repeat, and the circuit's limit is %d; "+
			"give it as m + k/n", n, maxDivider)
	}
	var suitable []int
	for _, a := range arrangements {
		if a.n != 0 && a.n != n {
			continue
		}
		suitable = append(suitable, a.figure)
		if figure == 0 || figure == a.figure {
			if a.every == 0 {
				a.every = n
			}
			return a, nil
		}
	}
	return arrangement{}, fmt.Errorf("figure %d cannot make a subcarrier with n = %d; choose from %v",
		figure, n, suitable)
}

// startStop is the start-stop oscillator with the divider before it and the
// phase switches after it.
//
// The oscillator begins every train in the same phase. The switches then turn
// each train further than the last. For PAL's 25 Hz offset, which the patent
// lacks, a phase shifter adds 360°/625 a line.
type startStop struct {
	cycles int
	detune float64

	every, count         int64 // the divider
	switches, switchStep phase
	shifter, shifterStep phase
}

// newStartStop returns the oscillator as it stands on the subcarrier's line of zero phase.
func newStartStop(lineRate standard.Rate, sub standard.Subcarrier, t Tuning, zero phase) (startStop, error) {
	harmonic := new(big.Rat).Quo(sub.Harmonic().Rat(), lineRate.Rat())
	a, err := arrange(t.Figure, harmonic.Denom().Int64())
	if err != nil {
		return startStop{}, err
	}
	// Figure 5 is wired to turn whichever way the subcarrier does.
	way := new(big.Int).Mod(harmonic.Num(), big.NewInt(a.turns)).Int64()
	return startStop{
		cycles: t.TrainCycles, detune: t.TrainDetune, every: a.every,
		switches: zero, switchStep: zero.plusFraction(big.NewRat(way, a.turns)),
		shifter: zero, shifterStep: zero.plusFraction(new(big.Rat).Quo(sub.Offset.Rat(), lineRate.Rat())),
	}, nil
}

// next takes a line pulse, and returns the phase at 0H of the train that it
// starts; ok is false if the divider lets it start none.
func (s *startStop) next() (train phase, ok bool) {
	train, ok = s.switches.plus(s.shifter), s.count == 0
	s.count, s.shifter = (s.count+1)%s.every, s.shifter.plus(s.shifterStep)
	if ok {
		s.switches = s.switches.plus(s.switchStep)
	}
	return train, ok
}

// back undoes next.
func (s *startStop) back() {
	s.count, s.shifter = (s.count+s.every-1)%s.every, s.shifter.minus(s.shifterStep)
	if s.count == 0 {
		s.switches = s.switches.minus(s.switchStep)
	}
}

// slip returns the cycles that a train gains on a crystal while it lasts.
func (s *startStop) slip(c *crystal) float64 { return (s.detune - c.deviation()) * float64(s.cycles) }
