package qualify

import (
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
)

// warp brings a decoder's pictures onto the samples of the true ones.
type warp struct {
	truth        *frame
	luma, chroma [2]scaler // across and down
}

func newWarp(truth, decoded *frame, p placement) *warp {
	c := decoded.chroma
	across, down := float64(c.Across), float64(c.Down)
	return &warp{truth, [2]scaler{newScaler(p.x), newScaler(p.y)}, [2]scaler{
		newScaler(axis{(p.x.origin - c.OffsetX) / across, 2 * p.x.pitch / across}),
		newScaler(axis{(p.y.origin - c.OffsetY) / down, p.y.pitch / down}),
	}}
}

func (w *warp) apply(decoded *frame) *frame {
	out := &frame{chroma: cosited422}
	for i, s := range [...][2]scaler{w.luma, w.chroma, w.chroma} {
		size := w.truth.planes[i]
		out.planes[i] = s[1].columns(s[0].rows(decoded.planes[i], size.width), size.height)
	}
	return out
}

// scaler reads samples along an axis. It has no filter where it can copy them.
type scaler struct {
	axis
	filter *dsp.Resampler
}

func newScaler(a axis) scaler {
	const lobes = 8
	if a.pitch == 1 && a.origin == math.Round(a.origin) {
		return scaler{axis: a}
	}
	return scaler{a, dsp.NewInterpolator(lobes, a.pitch)}
}

func (s scaler) rows(src plane, width int) plane {
	out := newPlane(width, src.height)
	for y := range src.height {
		from, to := src.row(y), out.row(y)
		if s.filter != nil {
			s.filter.Resample(to, from, dsp.Timebase{Start: s.origin, Step: s.pitch})
			continue
		}
		for x := range to {
			to[x] = from[min(max(x+int(s.origin), 0), len(from)-1)]
		}
	}
	return out
}

func (s scaler) columns(src plane, height int) plane {
	if s.filter != nil {
		return s.rows(src.transposed(), height).transposed()
	}
	out := newPlane(src.width, height)
	for y := range height {
		copy(out.row(y), src.row(y+int(s.origin)))
	}
	return out
}

func (p plane) transposed() plane {
	out := newPlane(p.height, p.width)
	for y := range p.height {
		for x, v := range p.row(y) {
			out.codes[x*p.height+y] = v
		}
	}
	return out
}
