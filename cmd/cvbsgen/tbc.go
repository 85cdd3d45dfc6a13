package main

import "github.com/cvbsgen/cvbsgen/internal/tbc"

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

// dropouts lists those that the impairments put in a field.
func (r *recipe) dropouts(field int64) (list []tbc.Dropout) {
	raster := r.Standard.Raster
	frame, within := field/int64(len(raster.Fields)), int(field%int64(len(raster.Fields)))
	for line := 1; line <= raster.Lines; line++ {
		if raster.FieldOf(line) != within {
			continue
		}
		if gate := r.Faults.Dropout(raster, frame*int64(raster.Lines)+int64(line-1)); gate.Opens() {
			list = append(list, tbc.Dropout{Line: line, From: gate.From, To: gate.To})
		}
	}
	return list
}
