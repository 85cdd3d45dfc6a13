package receiver

import (
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// hasSetUp goes by the black level that was given, or else by the picture. One with no
// black in it cannot tell, and is taken to follow its standard.
func (r *Receiver) hasSetUp(f *Field, std standard.Standard) bool {
	if r.black != nil {
		return *r.black > float64(std.Levels.Black/std.Levels.White)/2
	}
	return !belowBlack(patches(f, std.Raster), std.Levels.Black)
}

// setUp is black as a fraction of white, in the standards that lift it.
const setUp = 0.075

// mayHaveSetUp reports whether a raster is a single field of a standard with set-up.
func mayHaveSetUp(r standard.Raster) bool {
	return len(r.Fields) == 1 && slices.ContainsFunc(standard.All(), func(s standard.Standard) bool {
		return s.Levels.Black > 0 && s.Raster.SameFamily(r)
	})
}

// showsSetUp reports whether the darkest patches of a picture lie just at set-up.
func showsSetUp(f *Field, std standard.Standard) bool {
	const slack = 0.07 // which leaves out the luma of 75 % blue
	black, levels := setUp*std.Levels.White, patches(f, std.Raster)
	dark, _ := slices.BinarySearch(levels, 1.1*black)
	return dark >= fewestPatches && levels[fewestPatches-1] > 0.7*black &&
		math.Abs(float64(levels[dark/2]/black)-1) < slack
}

// fewestPatches is the number that must agree.
const fewestPatches = 3

// belowBlack reports whether some patches lie at blanking. PLUGE goes down to half the set-up.
func belowBlack(levels []standard.Volts, black standard.Volts) bool {
	return len(levels) >= fewestPatches && levels[fewestPatches-1] < black/5
}

// patches returns the mean levels of small parts of the picture, darkest first.
func patches(f *Field, r standard.Raster) (levels []standard.Volts) {
	const (
		columns, linesInPatch = 26, 8
		dataLines             = 4 // at the top, where captions and the like have no set-up
	)
	lines := slices.DeleteFunc(slices.Clone(f.Lines), func(l Line) bool {
		row, from, to, ok := r.PictureOn(l.Number)
		return !ok || !l.Seen() || l.Surplus || l.Partial ||
			row < dataLines*len(r.Fields) || to-from < r.LineRate.Period()/2
	})
	width := (r.PictureEnd() - r.PictureStart) / columns
	for ; len(lines) >= linesInPatch; lines = lines[linesInPatch:] {
		for c := standard.Seconds(0.5); c < columns-1; c++ {
			var level float64
			for i := range linesInPatch {
				x, _ := lines[i].Window(r.PictureStart+c*width, r.PictureStart+(c+1)*width)
				mean, _ := dsp.Moments(x)
				level += mean / linesInPatch
			}
			levels = append(levels, standard.Volts(level))
		}
	}
	slices.Sort(levels)
	return levels
}
