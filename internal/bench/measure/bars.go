package measure

import (
	"fmt"
	"math"
	"math/cmplx"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Our own limits for bars, as fractions of white and in degrees.
const lumaTolerance, chromaTolerance, hueTolerance = 0.015, 0.03, 2

// barMeter reads the upper part of the picture as if it were colour bars, both
// eight of them and SMPTE's seven, and reports on them if it is.
type barMeter struct {
	std     standard.Standard
	layouts [][]cell
}

// cell is the mean of what lies where one bar would.
type cell struct {
	luma, u, v average
	fm         [2]carrier
}

type bar struct {
	name string
	picture.Colour
}

func newBarMeter(std standard.Standard) *barMeter {
	return &barMeter{std, [][]cell{make([]cell, 8), make([]cell, 7)}}
}

func bars(white, colour float64) []bar {
	x := colour
	return []bar{
		{"white", picture.RGB(white, white, white)}, {"yellow", picture.RGB(x, x, 0)}, {"cyan", picture.RGB(0, x, x)},
		{"green", picture.RGB(0, x, 0)}, {"magenta", picture.RGB(x, 0, x)}, {"red", picture.RGB(x, 0, 0)},
		{"blue", picture.RGB(0, 0, x)}, {"black", picture.Colour{}},
	}
}

func (m *barMeter) add(f *receiver.Field) {
	const top, bottom = 0.15, 0.55
	r := m.std.Raster
	for i := range f.Lines {
		l := &f.Lines[i]
		row, _, _, ok := r.PictureOn(l.Number)
		y := float64(row) / float64(r.Grid.Rows)
		if !ok || !l.Seen() || l.Partial || y < top || y > bottom || l.Number%lineStride != 0 {
			continue
		}
		for _, cells := range m.layouts {
			width := (r.PictureEnd() - r.PictureStart) / standard.Seconds(len(cells))
			for k := range cells {
				m.read(&cells[k], l, r.PictureStart+standard.Seconds(k)*width, width)
			}
		}
	}
}

func (m *barMeter) read(c *cell, l *receiver.Line, start, width standard.Seconds) {
	switch {
	case m.std.QAM != nil:
		fit := l.Fit(start+0.25*width, start+0.75*width, l.Carrier.Frequency)
		chroma := fit.Phasor * cmplx.Rect(1, -2*math.Pi*l.Carrier.Phase)
		c.luma.add(fit.Level)
		c.u.add(real(chroma))
		c.v.add(imag(chroma) * float64(l.VSwitch))
	case m.std.FM != nil:
		// Late in the bar, when pre-emphasis has settled.
		centre := (m.std.FM.Lowest + m.std.FM.Highest) / 2
		fit := c.fm[l.Signal].read(l, start+0.58*width, start+0.84*width, centre)
		c.luma.add(fit.Level)
	default:
		x, _ := l.Window(start+0.25*width, start+0.75*width)
		level, _ := dsp.Moments(x)
		c.luma.add(level)
	}
}

// level returns the volts of a luma from 0 to 1.
func (m *barMeter) level(y float64) float64 {
	l := m.std.Levels
	return float64(l.Black) + y*float64(l.White-l.Black)
}

// recognise goes by luma alone, so that bars are found whatever is wrong with their colour.
func (m *barMeter) recognise(s *sheet) (found []cell, colours []bar) {
	least := 0.06 // volts, by which the worst bar is out or varies from line to line
	for _, cells := range m.layouts {
		for _, kind := range [][2]float64{{1, 0.75}, {1, 1}, {0.75, 0.75}} {
			template, worst := bars(kind[0], kind[1])[:len(cells)], 0.0
			for i, c := range cells {
				worst = max(worst, math.Abs(c.luma.mean()*s.scale-m.level(template[i].Y)), c.luma.deviation())
			}
			if worst < least {
				found, colours, least = cells, template, worst
				s.Bars = fmt.Sprintf("%.0f/0/%.0f/0", 100*kind[0], 100*kind[1])
			}
		}
	}
	return found, colours
}

func (m *barMeter) report(s *sheet) {
	cells, colours := m.recognise(s)
	l := m.std.Levels
	for i, b := range colours {
		c, name := cells[i], "bar_"+b.name
		check(s, name+"_luma", percent, s.ofWhite(c.luma.mean()), m.level(b.Y)/float64(l.White), lumaTolerance)
		want := complex(b.U, b.V) * complex(float64(2*(l.White-l.Black)/l.White), 0)
		if m.std.QAM == nil || cmplx.Abs(want) < 0.01 {
			continue
		}
		want *= complex(1+m.std.QAM.ChromaBoost, 0)
		got := complex(c.u.mean(), c.v.mean())
		hue := math.Mod(cmplx.Phase(want)*180/math.Pi+360, 360)
		miss := cmplx.Phase(got/want) * 180 / math.Pi
		if cmplx.Abs(got) < 0.01 {
			miss = unknown
		}
		check(s, name+"_chroma", percent, s.ofWhite(2*cmplx.Abs(got)), cmplx.Abs(want), chromaTolerance*cmplx.Abs(want))
		phase := check(s, name+"_phase", degrees, hue+miss, hue, hueTolerance)
		phase.Value = degrees.of(math.Mod(hue+miss+360, 360))
		phase.because("the bar has no colour")
	}
	if m.std.FM != nil && colours != nil {
		reportFMBars(s, cells, colours)
	}
}
