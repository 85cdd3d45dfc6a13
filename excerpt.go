package cvbsgen

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/setting"
)

// cutToLines shortens the run to the frames that hold the lines of a file. It returns
// the samples that come before those, and their own.
func (g *generator) cutToLines(f Format) (before, length int64, err error) {
	e, err := g.ExcerptOf(f.FirstLine, f.Lines)
	switch p := g.shown; {
	case err != nil:
		return 0, 0, err
	case g.movesLines():
		err := setting.Invalidf("genlock and impairments of fields move the lines, which cannot then be counted")
		return 0, 0, setting.LeaveOut.For(err, "lines")
	case p.asked > 0 && p.asked < e.Frames():
		const text = "line %d lies beyond the run of %s.\nLengthen the run, or leave its length out"
		return 0, 0, setting.Invalidf(text, e.Before+e.Lines, setting.Plural(p.asked, "frame"))
	default:
		g.Frames = p.limit(0, e.Frames(), g.Standard.Raster)
		p.asked = 0
	}
	before, length = e.Samples()
	// Rounding may ask for one sample more than the last frame has.
	if run, _ := g.Len(g.Standard); before+length == run+1 {
		length--
	}
	if f.FirstLine == 0 && e.Before > 0 {
		g.warn(fmt.Errorf("writing lines %d to %d, which lie within the picture", e.Before+1, e.Before+e.Lines))
	}
	return before, length, nil
}

func (g *generator) movesLines() bool {
	return g.Genlock != nil || g.Faults.Pause || g.Faults.Search != 0 || g.Faults.InterlaceChange != 0
}

// checkLoop warns of a file for a memory that cannot be played again and again.
func (g *generator) checkLoop(format *container.Format, f Format, samples int64) {
	frames := int(math.Round(float64(samples) / g.samplesInFrame()))
	first, lines := f.FirstLine, f.Lines
	if lines == 0 {
		first, lines = 1, frames*g.Standard.Raster.Lines
	}
	if e, err := g.ExcerptOf(first, lines); err == nil && (f.Lines > 0 || format.ForMemory()) {
		if err := e.CheckLoop(samples, f.Lines > 0); err != nil {
			g.warn(err)
		}
	}
}

// window reads on to the end, and passes only so many bytes, after so many.
func window(read func([]byte) (int, error), before, length int64) func([]byte) (int, error) {
	return func(codes []byte) (int, error) {
		for {
			n, err := read(codes)
			if errors.Is(err, io.EOF) && length > 0 {
				return 0, setting.Loop.For(errors.New("the input ends before the last of those lines"))
			}
			from := min(before, int64(n))
			kept := copy(codes, codes[from:][:min(length, int64(n)-from)])
			if before, length = before-from, length-int64(kept); kept > 0 || err != nil {
				return kept, err
			}
		}
	}
}
