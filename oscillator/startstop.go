package oscillator

// trainCycles is how long the start-stop oscillator rings.
const trainCycles = 10

// startStop is the start-stop oscillator and the phase switches after it.
//
// The oscillator begins every train in the same phase. The switches then turn
// each train further than the last by the fraction of a cycle that the wanted
// subcarrier gains in a line: nothing for SECAM (the patent's figure 1), 180°
// for NTSC (figure 4), ±90° for PAL (figure 5). For PAL's 25 Hz offset, which
// the patent lacks, they add 360°/625 a line.
type startStop struct {
	phase      phase // that the switches now give
	switchStep phase
}

// fire returns the phase at 0H of this line's train, and steps the switches.
func (s *startStop) fire() (train phase) {
	train, s.phase = s.phase, s.phase.plus(s.switchStep)
	return train
}
