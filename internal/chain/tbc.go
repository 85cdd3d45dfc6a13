package chain

import (
	"github.com/cvbsgen/cvbsgen/internal/file/tbc"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/standard"
)

// SampleDelayOfTBC returns the sampling phase of a TBC file, and refuses a standard or
// a rate that one cannot have.
func SampleDelayOfTBC(std standard.Standard, rate standard.Rate) (float64, error) {
	system, err := tbc.SystemOf(std)
	switch {
	case err != nil:
		return 0, setting.Invalidf("%w.\nChoose one of those, or another container", err)
	case rate != system.Rate():
		return 0, setting.LeaveOut.For(setting.Invalidf("a TBC file is always sampled at 4fsc"), "rate")
	}
	return system.SampleDelay(), nil
}

// Dropouts lists the dropouts that the impairments put in a field.
func (c Config) Dropouts(field int64) (list []tbc.Dropout) {
	raster := c.Standard.Raster
	frame, within := field/int64(len(raster.Fields)), int(field%int64(len(raster.Fields)))
	for line := 1; line <= raster.Lines; line++ {
		if raster.FieldOf(line) != within {
			continue
		}
		if gate := c.Faults.Dropout(raster, frame*int64(raster.Lines)+int64(line-1)); gate.Opens() {
			list = append(list, tbc.Dropout{Line: line, From: gate.From, To: gate.To})
		}
	}
	return list
}
