package oscillator

import (
	"cmp"
	"fmt"

	"github.com/cvbsgen/cvbsgen/standard"
)

// PPM is a fractional error of frequency in parts per million.
type PPM float64

func (p PPM) fraction() float64 { return float64(p) / 1e6 }

// Tuning holds what a user can change about the circuit. The zero Tuning is a
// perfect crystal in a loop that has settled.
type Tuning struct {
	// Figure is the patent's arrangement: 1, 3, 4 or 5. 0 takes the one that has
	// a train on every line, where there is one.
	Figure int

	// CrystalError is how far the crystal is off frequency when not pulled,
	// and Drift how much that grows in a second. Without ColdStart, a locked loop
	// begins with a CrystalError within PullRange already cancelled.
	CrystalError, Drift PPM
	// PullRange is how far the control voltage can move the crystal either way;
	// 0 means 100. Being narrow, it keeps the loop off the false locks that lie
	// one train rate away.
	PullRange PPM
	// PhaseNoise is the rms step that the crystal's phase takes at random in
	// each line. Seed picks the sequence of steps.
	PhaseNoise standard.Degrees
	Seed       uint64

	// Bandwidth is the loop's natural frequency; 0 means 60 Hz, which pulls in
	// from 50 ppm within two or three fields.
	Bandwidth standard.Hertz
	// TrainCycles is how long the start-stop oscillator rings; 0 means 10.
	TrainCycles int
	// TrainDetune is the fraction by which it is off frequency.
	TrainDetune float64

	// ColdStart starts the loop as at switch-on: the loop filter empty, and the
	// crystal StartPhase ahead of the trains.
	ColdStart  bool
	StartPhase standard.Degrees
}

const maxError PPM = 10_000

func (t Tuning) withDefaults() Tuning {
	t.PullRange = cmp.Or(t.PullRange, 100)
	t.Bandwidth = cmp.Or(t.Bandwidth, 60)
	t.TrainCycles = cmp.Or(t.TrainCycles, 10)
	return t
}

// check reports a setting that is out of range, for trains at a given rate.
func (t Tuning) check(trainRate standard.Hertz) error {
	// A loop that samples its error goes unstable as it nears the sampling rate.
	const leastTrainsPerCycle = 16
	for _, s := range []struct {
		name, unit       string
		value, low, high float64
	}{
		{"crystal error", " ppm", float64(t.CrystalError), -float64(maxError), float64(maxError)},
		{"drift", " ppm a second", float64(t.Drift), -float64(maxError), float64(maxError)},
		{"pull range", " ppm", float64(t.PullRange), 0.1, float64(maxError)},
		{"phase noise", "°", float64(t.PhaseNoise), 0, 30},
		{"loop bandwidth", " Hz", float64(t.Bandwidth), 1, float64(int(trainRate / leastTrainsPerCycle))},
		{"train", " cycles", float64(t.TrainCycles), 1, 200},
		{"start-stop detuning", " %", 100 * t.TrainDetune, -20, 20},
		{"start phase", "°", float64(t.StartPhase), -360, 360},
	} {
		if !(s.low <= s.value && s.value <= s.high) {
			return fmt.Errorf("a %s of %g%s is out of range; keep it from %g to %g",
				s.name, s.value, s.unit, s.low, s.high)
		}
	}
	return nil
}
