package decoder

import (
	"fmt"
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
)

// gainControl sets luma gain by sync, and colour gain by the burst, as a
// receiver does. It overrules either where the picture would then be impossible.
type gainControl struct {
	std standard.Standard
	// loose is set for a signal without interlace whose levels no standard has given.
	loose bool
	warn  func(error)

	white, colour overload
	begun, metric bool
	patches       []float64
}

// overload is a factor by which a gain is too high. It rises at once, and falls so slowly
// that a dark or a pale scene does not show it.
type overload struct {
	excess float64 // 0 until it first acts
}

func (o *overload) factor() float64 { return max(o.excess, 1) }

// follow takes the factor that a field asks for, and the least that is clearly too much.
// It reports whether that is the first overload.
func (o *overload) follow(wanted, clearly float64) (first bool) {
	const release = 1 - 0.02/50 // 2 % in a second
	if wanted > clearly*o.factor() {
		first, o.excess = o.excess == 0, wanted
	} else if o.excess > 0 {
		o.excess = max(release*o.excess, min(wanted, o.excess), 1)
	}
	return first
}

// gains returns the factors from volts to a frame's luma and colour.
func (g *gainControl) gains(scans []scan, f *receiver.Field) (luma, colour float64) {
	unit := 1 / float64(g.std.Levels.White-g.std.Levels.Black)
	white := g.whiteExcess(scans, f)
	switch {
	case f.Colour == 0:
		return unit / white, 0
	case g.std.QAM == nil:
		return unit / white, unit
	}
	// By following the burst, the roll-off of a capture costs no saturation. One that is
	// far from nominal is not believed.
	burst := min(max(f.Colour/max(white, 1), 0.25), 2)
	colour = unit / white / burst / (1 + g.std.QAM.ChromaBoost)
	if clearly := g.clearly(); burst*clearly < 1 {
		wanted := 1.0
		// An echo or a tilt moves luma, and must not pass for too much colour.
		if g.saturation(scans, unit/white, colour, clearly-slightly) > slightly {
			wanted = g.saturation(scans, unit/white, colour, 0)
		}
		if g.colour.follow(wanted, slightly) {
			g.warn(fmt.Errorf("the burst is %.0f %% of its size, but the colours are not as weak; "+
				"they are kept within what is possible", 100*burst))
		}
		colour /= min(g.colour.factor(), 1/burst)
	}
	return unit / white, colour
}

// By these factors a level is clearly too high. Broadcast pictures may go over white.
const slightly, wellOver = 1.04, 1.12

func (g *gainControl) clearly() float64 {
	if g.loose {
		return slightly
	}
	return wellOver
}

// whiteExcess returns the factor by which sync is too small for the picture. In a
// standard signal, the burst has to say so too.
func (g *gainControl) whiteExcess(scans []scan, f *receiver.Field) float64 {
	const darkestWhite, bigBurst = 0.75, 1.1
	if g.std.Raster.Narrowband() || !g.loose && f.Colour > 0 && f.Colour < bigBurst {
		return 1
	}
	wanted, clearly := g.peak(scans), g.clearly()
	if g.hasMetricLevels(wanted) {
		return metricWhite
	}
	if !g.loose && f.Colour > 0 && wanted > wellOver {
		wanted, clearly = min(max(f.Colour, wanted/wellOver), wanted/darkestWhite), slightly
	}
	if g.white.follow(wanted, clearly) {
		g.warn(fmt.Errorf("sync is only %.0f %% of what the picture calls for, so white sets the gain", 100/wanted))
	}
	return g.white.factor()
}

// metricWhite is where 700 mV lies over a sync of 300, if sync is taken for 40 IRE.
const metricWhite = 700.0 / 300 * 40 / 100

// hasMetricLevels reports whether a machine has the 300 and 700 mV of Europe on 262 lines. Its
// first picture has to peak just there, and no later one above.
func (g *gainControl) hasMetricLevels(peak float64) bool {
	const slack = 0.012
	if !g.begun {
		inIRE := math.Abs(float64(g.std.Levels.Sync/standard.IRE)+40) < 0.1
		g.begun, g.metric = true, g.loose && inIRE && math.Abs(peak/metricWhite-1) < slack
	}
	g.metric = g.metric && peak < slightly*metricWhite
	return g.metric
}

// A patch is so many pixels on each of two lines.
const patchWidth = 24

// eachPatch calls visit for a sample of the picture, with two lines and the first pixel.
func (g *gainControl) eachPatch(scans []scan, visit func(a, b *scan, x int)) {
	const stride, dataLines = 8, 4
	for i := dataLines; i+1 < len(scans); i += stride {
		a, b := &scans[i], &scans[i+1]
		for x := patchWidth; x+2*patchWidth <= g.std.Raster.Grid.Width && a.Seen() && b.Seen(); x += patchWidth {
			visit(a, b, leftMargin+x)
		}
	}
}

func mean(a, b []float32, from, n int) float64 {
	first, _ := dsp.Moments(a[from:][:n])
	second, _ := dsp.Moments(b[from:][:n])
	return (first + second) / 2
}

// peak returns the level of the brightest patches but a few, as a fraction of white.
func (g *gainControl) peak(scans []scan) float64 {
	const few = 4
	g.patches = g.patches[:0]
	g.eachPatch(scans, func(a, b *scan, x int) {
		g.patches = append(g.patches, mean(a.composite, b.composite, x, patchWidth))
	})
	if len(g.patches) < few {
		return 0
	}
	slices.Sort(g.patches)
	return g.patches[len(g.patches)-few] / float64(g.std.Levels.White)
}

// saturation returns the median for the strong colours, where 1 takes R, G or B to black or
// to white, or beyond them by some slack.
func (g *gainControl) saturation(scans []scan, luma, colour, slack float64) float64 {
	const strong, fewest, least = 0.1, 20, 0.01
	black := float64(g.std.Levels.Black / (g.std.Levels.White - g.std.Levels.Black))
	g.patches = g.patches[:0]
	g.eachPatch(scans, func(a, b *scan, x int) {
		y := luma*mean(a.composite, b.composite, x, patchWidth) - black
		u := colour * mean(a.colour[0], b.colour[0], x/2, patchWidth/2)
		v := colour * mean(a.colour[1], b.colour[1], x/2, patchWidth/2)
		blue, red := u/standard.WeightU, v/standard.WeightV
		green := -(standard.LumaR*red + standard.LumaB*blue) / standard.LumaG
		if math.Hypot(u, v) > strong {
			up, down := max(red, green, blue)/max(1+slack-y, least), -min(red, green, blue)/max(y+slack, least)
			g.patches = append(g.patches, max(up, down))
		}
	})
	if len(g.patches) < fewest {
		return 0
	}
	slices.Sort(g.patches)
	return g.patches[len(g.patches)/2]
}
