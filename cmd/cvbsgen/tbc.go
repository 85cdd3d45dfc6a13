package main

import "github.com/cvbsgen/cvbsgen/internal/file/tbc"

// sampleForTBC takes the samples where a TBC file has them, and refuses a signal
// that its sidecars would misdescribe.
func (r *recipe) sampleForTBC() error {
	system, err := tbc.SystemOf(r.Standard)
	switch {
	case err != nil:
		return usagef("%w.\nChoose one of those, or another container", err)
	case r.RF.System != nil || r.Sound != nil || r.invert || !r.slow.IsZero() || r.Genlock != nil:
		return usagef("a TBC file holds plain video on its own time base.\nLeave out --rf, --sound, --invert, --slow and --genlock, or choose another container")
	case r.Rate != system.Rate():
		return usagef("a TBC file is always sampled at 4fsc.\nLeave --rate out")
	}
	r.SampleDelay = system.SampleDelay()
	return nil
}
