package pattern

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/vbi/timecode"
	"github.com/cvbsgen/cvbsgen/internal/video/lettering"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// The card, like the crosshatch, is laid out on a grid of square cells.
const (
	cell       = 1.0 / 13
	cardRadius = 5.75 * cell
	gridLine   = 0.004

	maxCardText  = 40
	clockSymbols = "0123456789:;"
)

func cells(left, top, right, bottom float64) box {
	return box{left * cell, top * cell, right * cell, bottom * cell}
}

// cardLayout is the background of a card, and the positions of what goes over it.
type cardLayout struct {
	paint                        func(*canvas)
	text                         string // unless the user gives one
	textPlate, clockPlate, track box
	clockPart                    [2]int // the symbols of the time code that are shown
	markerSize                   float64
}

func fullCard(std standard.Standard) cardLayout {
	l := cardLayout{
		text: "cvbsgen " + strings.ToUpper(std.Name), clockPart: [2]int{0, len("00:00:00:00")},
		textPlate: cells(-3, -4.5, 3, -3.5), clockPlate: cells(-2.5, 3.5, 2.5, 4.5),
		track: cells(-4.5, -0.5, 4.5, 0.5), markerSize: 0.6 * cell,
	}
	l.paint = func(c *canvas) {
		c.paintSurround()
		c.paintCircle(l)
	}
	return l
}

// testCard is a still background with a clock and a moving marker over it.
type testCard struct {
	*canvas
	layout     cardLayout
	font       *lettering.Font
	background *picture.Frame
	symbols    map[byte]*image.Gray
	clockAt    image.Rectangle // of the first symbol

	// Of the current field.
	clock  []byte
	marker float64
}

func (b bench) testCard(text string) (picture.Source, error) {
	text = norm.NFC.String(text) // the font has accented letters, but no accents to combine
	if utf8.RuneCountInString(text) > maxCardText {
		return nil, fmt.Errorf("the test card's text is over the limit of %d characters; shorten it", maxCardText)
	}
	font, err := lettering.Load(b.fontPath)
	if err != nil {
		return nil, err
	}
	scanned, layout := b.Raster, fullCard(b.Standard)
	if scanned.Narrowband() {
		layout = smallCard(b.Standard)
	}
	b.Raster = scanned.Upright()
	c := newCanvas(b)
	layout.paint(c)
	card := &testCard{canvas: c, layout: layout, font: font, background: c.frame(), symbols: map[byte]*image.Gray{}}
	c.pixels = nil
	if err := card.letterText(cmp.Or(text, layout.text)); err != nil {
		return nil, err
	}
	if err := card.letterClock(); err != nil {
		return nil, err
	}
	return picture.Turned(card, scanned), nil
}

// paintSurround paints the grid, the castellated border and the side panels.
func (c *canvas) paintSurround() {
	c.paint(everywhere, func(x, y float64) (picture.Colour, float64) {
		return grey(0.3 + 0.7*max(c.onGridLine(x), c.onGridLine(y))), 1
	})
	side := math.Floor(c.Raster.Aspect/2/cell-0.5) + 0.5
	for i := -side - 1; i <= side; i++ {
		shade := solid(grey(float64(int(i+side+1) % 2)))
		c.paint(cells(i, -7, i+1, -6.2), shade)
		c.paint(cells(i, 6.2, i+1, 7), shade)
		c.paint(cells(-side-1, i, -side+0.1, i+1), shade)
		c.paint(cells(side-0.1, i, side+1, i+1), shade)
	}
	// Pure +V, −V, +U and −U, by which to check a decoder's axes.
	const inset = gridLine / 2 / cell
	for _, panel := range []struct {
		left, top float64
		colour    picture.Colour
	}{
		{-7.5, -4.5, picture.Colour{Y: 0.45, V: +0.22}}, {-7.5, 0.5, picture.Colour{Y: 0.45, V: -0.22}},
		{6.5, -4.5, picture.Colour{Y: 0.45, U: +0.2}}, {6.5, 0.5, picture.Colour{Y: 0.45, U: -0.2}},
	} {
		c.paint(cells(panel.left+inset, panel.top+inset, panel.left+1-inset, panel.top+4-inset), solid(panel.colour))
	}
}

// onGridLine returns the brightness of the lines, which lie half a cell off the centre.
func (c *canvas) onGridLine(x float64) float64 {
	return c.within(math.Remainder(x+cell/2, cell), -gridLine/2, gridLine/2)
}

func (c *canvas) paintCircle(l cardLayout) {
	band := func(top, bottom, halfWidth float64, shaders ...shader) {
		c.paint(cells(-6, top, 6, bottom), c.disc(cardRadius, c.stripes(-halfWidth*cell, halfWidth*cell, shaders...)))
	}
	var bars, steps, gratings []shader
	for i, hue := range hues(0.75) {
		bars, steps = append(bars, solid(hue)), append(steps, solid(grey(float64(i)/5)))
	}
	for _, f := range c.Raster.Multiburst {
		perHeight := float64(f) * float64(c.across(1)-c.across(0)) / c.Raster.Aspect
		gratings = append(gratings, func(x, _ float64) (picture.Colour, float64) {
			return grey(0.5 + swing*math.Sin(2*math.Pi*perHeight*x)), 1
		})
	}
	c.paint(cells(-6, -6, 6, 6), c.disc(cardRadius+1.5*gridLine, solid(grey(1))))
	band(-6, 6, 6, solid(grey(0)))
	band(-6, -3, 6, solid(grey(0.75)))
	band(-3, -0.5, 5.4, bars...)
	band(0.5, 2, 5.4, gratings...)
	band(2, 3, 5.1, steps...)
	band(3, 6, 6, solid(picture.RGB(0.1, 0.2, 0.5)))
	c.paint(l.textPlate, solid(grey(0)))
	c.paint(l.clockPlate, solid(grey(0)))
	c.paint(box{-gridLine / 2, l.track.top, gridLine / 2, l.track.bottom}, solid(grey(0.5)))
	c.paint(box{-cardRadius, -gridLine / 2, cardRadius, gridLine / 2}, solid(grey(0.5)))
}

// inner returns the pixels of a plate that lettering may use.
func (t *testCard) inner(plate box) image.Rectangle {
	const across, down = 0.2 * cell, 0.08 * cell
	return t.rectangle(box{plate.left + across, plate.top + down, plate.right - across, plate.bottom - down})
}

func (t *testCard) letterText(text string) error {
	at := t.inner(t.layout.textPlate)
	letters, err := t.letter(text, t.font, at.Size())
	if err != nil {
		return err
	}
	for y := at.Min.Y; y < at.Max.Y; y++ {
		stamp(t.background.Slice(y).Y[at.Min.X:], letters, y-at.Min.Y)
	}
	return nil
}

func (t *testCard) letterClock() (err error) {
	at, clockLength := t.inner(t.layout.clockPlate), t.layout.clockPart[1]-t.layout.clockPart[0]
	size := image.Pt(at.Dx()/clockLength, at.Dy())
	t.clockAt = image.Rectangle{Max: size}.Add(at.Min).Add(image.Pt(at.Dx()%clockLength/2, 0))
	for _, symbol := range []byte(clockSymbols) {
		if t.symbols[symbol], err = t.letter(string(symbol), t.font, size); err != nil {
			return err
		}
	}
	return nil
}

// stamp writes one row of white lettering on black.
func stamp(luma []float32, letters *image.Gray, y int) {
	dsp.Blend(luma[:letters.Rect.Dx()], letters.Pix, []int{y * letters.Stride}, []float32{1.0 / 255}, 0)
}

// Field moves the marker once a field, so that swapped fields show as judder.
func (t *testCard) Field(n int64) (picture.Picture, error) {
	const thereAndBack = 2 // seconds
	t.clock = t.timeCode(n / int64(len(t.Raster.Fields))).Append(t.clock[:0])
	track := t.layout.track
	t.marker = track.left + (track.right-track.left)*(1-math.Abs(2*t.cycle(n, thereAndBack)-1))
	return t, nil
}

// timeCode keeps to the clock also at frame rates that IEC 60461 has no labels for.
func (t *testCard) timeCode(frame int64) timecode.Code {
	if len(t.Raster.Fields) > 1 {
		return timecode.At(frame, t.frameRate)
	}
	rate := t.frameRate.Rat()
	frames, seconds := rate.Num().Int64(), rate.Denom().Int64()
	code := timecode.At(frame*seconds/frames, standard.NewRate(1, 1))
	code.Frames = int(frame * seconds % frames / seconds)
	return code
}

func (t *testCard) Rows() int { return t.background.Rows() }

func (t *testCard) Row(dst *picture.Row, y int) {
	t.background.Row(dst, y)
	if t.clockAt.Min.Y <= y && y < t.clockAt.Max.Y {
		for i, symbol := range t.clock[t.layout.clockPart[0]:t.layout.clockPart[1]] {
			stamp(dst.Y[t.clockAt.Min.X+i*t.clockAt.Dx():], t.symbols[symbol], y-t.clockAt.Min.Y)
		}
	}
	half, middle := t.layout.markerSize/2, (t.layout.track.top+t.layout.track.bottom)/2
	if down := t.within(t.ys.At(y), middle-half, middle+half); down > 0 {
		first, end := t.edge.Span(t.xs, len(dst.Y), t.marker-half, t.marker+half)
		for x := first; x < end; x++ {
			dst.Y[x] += (1 - dst.Y[x]) * float32(down*t.within(t.xs.At(x), t.marker-half, t.marker+half))
		}
	}
}
