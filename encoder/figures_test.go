package encoder_test

// The figures here are typed from BT.1700, BT.470-6 and SMPTE 170M, so that
// nothing expected of the signal comes from package standard.

const (
	us  = 1e-6
	ns  = 1e-9
	mV  = 1e-3
	ire = 1.0 / 140
)

type rasterFigures struct {
	lines                 int
	fH                    [2]int64 // a fraction
	equalising, rise      float64
	pictureStart          float64
	blankingRise          float64
	sync, white           float64
	equalisers, broads    [][2]float64
	fullLines             [][2]int
	secondHalf, firstHalf int // the lines with half a picture
}

var raster625 = rasterFigures{
	lines: 625, fH: [2]int64{15625, 1}, equalising: 2.35 * us, rise: 200 * ns,
	pictureStart: 10.5 * us, blankingRise: 300 * ns, sync: -300 * mV, white: 700 * mV,
	equalisers: [][2]float64{{623.5, 625.5}, {3.5, 5.5}, {311, 313}, {316, 318}},
	broads:     [][2]float64{{1, 3}, {313.5, 315.5}},
	fullLines:  [][2]int{{24, 310}, {336, 622}}, secondHalf: 23, firstHalf: 623,
}

var raster525 = rasterFigures{
	lines: 525, fH: [2]int64{4500000, 286}, equalising: 2.3 * us, rise: 140 * ns,
	pictureStart: 9.2 * us, blankingRise: 140 * ns, sync: -40 * ire, white: 100 * ire,
	equalisers: [][2]float64{{1, 3.5}, {7, 9.5}, {263.5, 266}, {269.5, 272}},
	broads:     [][2]float64{{4, 6.5}, {266.5, 269}},
	fullLines:  [][2]int{{21, 262}, {284, 525}}, secondHalf: 283, firstHalf: 263,
}

func (r rasterFigures) period() float64 { return float64(r.fH[1]) / float64(r.fH[0]) }

// across returns the time at a fraction of the active line.
func (r rasterFigures) across(x float64) float64 {
	return r.pictureStart + x*(r.period()-1.5*us-r.pictureStart)
}

// pulseWidth returns the width of the pulse at a half line, or 0.
func (r rasterFigures) pulseWidth(at float64) float64 {
	switch {
	case within(at, r.equalisers):
		return r.equalising
	case within(at, r.broads):
		return r.period()/2 - 4.7*us
	case at == float64(int(at)):
		return 4.7 * us
	}
	return 0
}

func within[T int | float64](x T, ranges [][2]T) bool {
	for _, r := range ranges {
		if r[0] <= x && x <= r[1] {
			return true
		}
	}
	return false
}

type figures struct {
	name string
	rasterFigures
	black float64

	// For NTSC and PAL.
	cyclesPerLine [2]int64 // a fraction
	zeroLine      int64
	burstStart    float64
	burstCycles   float64
	burst         float64 // peak to peak
	vPositive     int     // 1 on the odd lines of frame 1, 2 on the even ones, 0 on all
	noBurst       [][][2]int
}

var (
	bruch625   = [][][2]int{{{1, 6}, {310, 318}, {622, 625}}, {{1, 5}, {311, 319}, {623, 625}}}
	bruch525   = [][][2]int{{{1, 11}, {263, 273}, {525, 525}}, {{1, 10}, {262, 272}}}
	ntscGaps   = [][][2]int{{{1, 9}, {264, 272}}}
	free443    = [2]int64{443361875 * 286, 100 * 4500000}
	ntscCycles = [2]int64{455, 2}
)

var quadratures = []figures{
	{"pal", raster625, 0, [2]int64{709379, 2500}, 1, 5.6 * us, 10, 300 * mV, 1, bruch625},
	{"pal-m", raster525, 7.5 * ire, [2]int64{909, 4}, 4, 5.3 * us, 9, 300.0 / 7 * ire, 2, bruch525},
	{"pal-n", raster625, 0, [2]int64{573129, 2500}, 1, 5.6 * us, 9, 300 * mV, 1, bruch625},
	{"pal-60", raster525, 7.5 * ire, free443, 1, 5.3 * us, 10, 300.0 / 7 * ire, 2, bruch525},
	{"ntsc", raster525, 7.5 * ire, ntscCycles, 1, 19 / 3579545.45, 9, 40 * ire, 0, ntscGaps},
	{"ntsc-j", raster525, 0, ntscCycles, 1, 19 / 3579545.45, 9, 40 * ire, 0, ntscGaps},
	{"ntsc-443", raster525, 7.5 * ire, free443, 1, 19 / 3579545.45, 10, 40 * ire, 0, ntscGaps},
}

var (
	pal, ntsc = quadratures[0], quadratures[4]
	secam     = figures{name: "secam", rasterFigures: raster625}
	mono625   = figures{name: "mono-625", rasterFigures: raster625}
	mono525   = figures{name: "mono-525", rasterFigures: raster525, black: 7.5 * ire}
	everyOne  = append([]figures{secam, mono625, mono525}, quadratures...)
)

func (f figures) fsc() float64 {
	return float64(f.cyclesPerLine[0]) / float64(f.cyclesPerLine[1]) / f.period()
}

// phaseAt0H returns ωt in degrees, for a line counted from 0 at sample 0.
func (f figures) phaseAt0H(index int64) float64 {
	num, den := f.cyclesPerLine[0], f.cyclesPerLine[1]
	return 360 * float64((index+1-f.zeroLine)%den*(num%den)%den) / float64(den)
}

func (f figures) vSign(index int64) float64 {
	if f.vPositive != 0 && int(index%2) != f.vPositive-1 {
		return -1
	}
	return 1
}

func (f figures) burstPhase(index int64) float64 {
	if f.vPositive == 0 {
		return 180
	}
	return 135 * f.vSign(index)
}

// barColours is 100/0/x/0 as R, G and B.
func barColours(x float64) [8][3]float64 {
	return [8][3]float64{{1, 1, 1}, {x, x, 0}, {0, x, x}, {0, x, 0}, {x, 0, x}, {x, 0, 0}, {0, 0, x}, {0, 0, 0}}
}

func differences(rgb [3]float64) (y, blue, red float64) {
	y = 0.299*rgb[0] + 0.587*rgb[1] + 0.114*rgb[2]
	return y, rgb[2] - y, rgb[0] - y
}
