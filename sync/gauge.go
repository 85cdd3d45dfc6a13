package sync

import (
	"math"

	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/standard"
)

// gauge finds the level of blanking, which is not always the back porch's. A burst
// may stand on a pedestal, and the picture may follow sync at once. Its heights are
// above the tip of sync, and upright.
type gauge struct {
	spot window // short, but deaf to a subcarrier

	backs, fronts []float64 // the porches of lines of picture
	blankFronts   []float64 // the front porches just after field sync, which no echo of a picture reaches
	lows          []float64 // the darkest spot of each line of picture
	high          float64   // the brightest of all
}

// gauged returns the flywheel with the depth and the clamp that suit its next field.
func (f flywheel) gauged(t *samples.Buffer) flywheel {
	const blankLines, stride = 8, 4
	g := gauge{spot: newWindow(0, f.raster.SyncWidth/8, f.rate)}
	trial, sign := f, math.Copysign(1, f.depth)
	trial.clampsTip = true
	for n, sinceSync := 0, 0; n < int(f.raster.FieldLines()) && !trial.lost() && trial.more(t); n++ {
		line := trial.step(t)
		zeroH := -line.Time.Start / line.Time.Step
		tip := line.Blanking - line.Depth
		height := func(w window, at float64) float64 { return sign * (w.mean(line.Samples, zeroH+at) - tip) }
		sinceSync++
		switch {
		case line.Pulses[0] == standard.Broad && height(f.broad[0], 0) < atTip*sign*f.depth:
			sinceSync = 0
		case !line.timed || line.Pulses[0] == standard.Equalising:
		case sinceSync <= blankLines && n > sinceSync:
			g.blankFronts = append(g.blankFronts, height(f.frontPorch, 0))
		case sinceSync > testLines+blankLines && n%stride == 0:
			g.addPicture(f.slicer, height)
		}
	}
	if depth, lifted := g.depth(); depth > 0 {
		f.levels, f.clampsTip = levels{f.blanking - f.depth + sign*depth, sign * depth}, lifted
	}
	return f
}

// atTip is the share of a porch's height below which a level is sync.
const atTip = 0.12

func (g *gauge) addPicture(s *slicer, height func(w window, at float64) float64) {
	back, low := height(s.porch, 0), math.Inf(1)
	g.backs, g.fronts = append(g.backs, back), append(g.fronts, height(s.frontPorch, 0))
	end := s.samples(0.97 * s.raster.PictureEnd())
	for at := s.samples(s.raster.PictureStart); at < end; at += float64(len(g.spot.weights)) {
		spot := height(g.spot, at)
		low, g.high = min(low, spot), max(g.high, spot)
	}
	if low > atTip*back && low < 0.6*back {
		g.lows = append(g.lows, low)
	}
}

// depth returns the height of blanking, or 0 if too few lines were seen; and whether
// the back porch is lifted above that.
func (g *gauge) depth() (depth float64, lifted bool) {
	const fewest, usualSync = 4, 0.3 // lines; and the share of white's height
	if len(g.backs) < fewest {
		return 0, false
	}
	back, front := median(g.backs), median(g.fronts)
	if len(g.blankFronts) > 0 {
		front = max(front, median(g.blankFronts))
	}
	switch {
	case front < 0.8*back && front > atTip*back:
		return front, true
	case g.high < 1.15*back && len(g.lows) > 0:
		// Nothing is brighter than the porch and something is far darker: it is white.
		// Thin strokes do not reach black.
		if low := median(g.lows); low < 1.2*usualSync*back {
			return low, true
		}
		return usualSync * back, true
	default:
		return back, false
	}
}
