package receiver

import (
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/cvbsgen/cvbsgen/standard"
)

// rastersFor returns the rasters to look for. A standard that is given stands for its
// whole family: a recorder in pause has no interlace, but is still PAL.
func rastersFor(given *standard.Standard) []standard.Raster {
	rasters := standard.Rasters(standard.All())
	if given == nil {
		return rasters
	}
	if !given.Raster.Narrowband() {
		rasters = slices.DeleteFunc(rasters, given.Raster.SameFamily)
	}
	return append([]standard.Raster{given.Raster}, rasters...)
}

// scans reports whether a raster that was found is a standard's, if perhaps with more or fewer lines.
func scans(std standard.Standard, found standard.Raster) bool {
	r := std.Raster
	if len(r.Fields) == 1 {
		r.Lines, r.FieldSync = found.Lines, found.FieldSync
	}
	return reflect.DeepEqual(r, found)
}

// candidatesFor returns the usual standards of a raster. After them come the colour systems
// that no standard has on it, since a machine may put any colour on any lines.
func candidatesFor(found standard.Raster) (candidates []standard.Standard, usual int) {
	var family, others []standard.Standard
	for _, std := range standard.All() {
		switch {
		case scans(std, found):
			std.Raster = found
			candidates = append(candidates, std)
		case std.Raster.SameFamily(found):
			family = append(family, std)
		default:
			others = append(others, std)
		}
	}
	if usual = len(candidates); len(candidates[0].Subcarriers()) == 0 { // a raster from before colour
		return candidates, usual
	}
	for _, std := range append(family, others...) {
		known := func(c standard.Standard) bool { return colourOf(c) == colourOf(std) }
		if len(std.Subcarriers()) > 0 && !slices.ContainsFunc(candidates, known) {
			candidates = append(candidates, withColourOf(candidates[0], std))
		}
	}
	return candidates, usual
}

// colourSystem is what the back porch can tell of a standard.
type colourSystem struct {
	carriers, switchLines int
	megahertz             float64 // rounded: 3.58 and 4.43 are the two crystals
}

func colourOf(std standard.Standard) (c colourSystem) {
	c.carriers = len(std.Subcarriers())
	if std.QAM != nil {
		c.switchLines = len(std.QAM.VSwitch)
		c.megahertz = math.Floor(float64(std.QAM.Subcarrier.Frequency.Hertz() / standard.Megahertz))
	}
	return c
}

// withColourOf returns the lines of one standard with the colour of another, from a free crystal.
func withColourOf(lines, colour standard.Standard) standard.Standard {
	std := colour
	std.Name = fmt.Sprintf("%s on %d lines", colour.Name, lines.Raster.Lines)
	std.Raster, std.Levels, std.Tolerance = lines.Raster, lines.Levels, lines.Tolerance
	std.Levels.Black, std.Tolerance.Subcarrier = 0, colour.Tolerance.Subcarrier
	if std.QAM == nil {
		return std
	}
	std.QAM.Subcarrier = standard.Subcarrier{Frequency: std.QAM.Subcarrier.Frequency, ZeroLine: 1}
	std.QAM.BurstBlanking = lines.QAM.BurstBlanking
	if len(std.QAM.VSwitch) > 1 {
		// A PAL machine keeps its 300 and 700 mV when it is switched to 60 Hz.
		std.Levels = standard.All()[0].Levels
	}
	std.QAM.BurstAmplitude = -std.Levels.Sync
	return std
}
