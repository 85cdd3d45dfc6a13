package qualify

import (
	"sync"

	"github.com/cvbsgen/cvbsgen/dsp"
)

// warp brings a decoder's pictures onto the samples of the true ones.
type warp struct {
	truth        *frame
	luma, chroma planeWarp
}

func newWarp(truth, decoded *frame, p placement) *warp {
	return &warp{truth, newPlaneWarp(p), newPlaneWarp(p.chroma(decoded))}
}

func (w *warp) apply(decoded *frame) *frame {
	out := &frame{chroma: cosited422}
	for i, each := range [...]planeWarp{w.luma, w.chroma, w.chroma} {
		out.planes[i] = each.apply(decoded.planes[i], w.truth.planes[i])
	}
	return out
}

// planeWarp resamples one plane: first its columns, and then its rows.
type planeWarp struct {
	placement
	across, down interpolator
}

// Detail near half the true sample rate has images just above it, which are part of the true samples: in the
// signal they reach imageBand of the pixel clock. A filter that is widened by imageWidening lets them through.
const imageBand, imageWidening = 0.63, 4.0 / 3

func newPlaneWarp(p placement) planeWarp {
	across := p.x.pitch
	if across > 2*imageBand { // on a coarser grid they would have folded back
		across /= imageWidening
	}
	return planeWarp{p, newInterpolator(across), newInterpolator(p.y.pitch / imageWidening)}
}

func (w planeWarp) apply(src, truth plane) plane {
	return w.rows(w.columns(src, truth.height), truth.width)
}

func (w planeWarp) rows(src plane, width int) plane { return w.across.rows(src, w.x, width) }

func (w planeWarp) columns(src plane, height int) plane {
	if !w.y.whole() {
		return w.down.rows(src.transposed(), lattice{axis: w.y}, height).transposed()
	}
	out := newPlane(src.width, height)
	for y := range height {
		copy(out.row(y), src.row(y+int(w.y.origin)+y%2*w.fieldDrop))
	}
	return out
}

// interpolator reads rows at any positions. It designs its filter when it first cannot copy the samples.
type interpolator struct{ filter func() *dsp.Resampler }

// newInterpolator returns one that is flat to 0.45 of the decoder's rate, divided by a stretch of 1 or more.
func newInterpolator(stretch float64) interpolator {
	const lobes = 24
	return interpolator{sync.OnceValue(func() *dsp.Resampler { return dsp.NewInterpolator(lobes, stretch) })}
}

func (i interpolator) row(dst, src []float32, a axis) {
	if a != a.rounded() {
		i.filter().Resample(dst, src, dsp.Timebase{Start: a.origin, Step: a.pitch})
		return
	}
	first, step := int(a.origin), int(a.pitch)
	for x := range dst {
		dst[x] = src[min(max(first+step*x, 0), len(src)-1)]
	}
}

func (i interpolator) rows(src plane, l lattice, width int) plane {
	out := newPlane(width, src.height)
	for y := range src.height {
		i.row(out.row(y), src.row(y), l.row(y))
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
