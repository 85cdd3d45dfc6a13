// Package overlay lays a logo and a clock over the pictures of a source.
package overlay

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"os"
	"time"

	"golang.org/x/image/draw"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/video/lettering"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Config says what to draw.
type Config struct {
	// Logo is the path of a picture, or empty.
	Logo string
	// Clock returns the time of day at a time in the signal. It is nil for no clock.
	Clock func(time.Duration) time.Time
	// Font is the path of the clock's font, or empty.
	Font string
	// Hidden is the fraction of the picture that a tube hides at each side.
	Hidden float64
}

// Overlay draws on the pictures of one signal.
type Overlay struct {
	Config
	raster standard.Raster
	safe   image.Rectangle // in which things may lie
	logo   []placed
	digits map[byte]*sprite

	shown covered
	time  []byte
}

// The sizes of things, as fractions of the picture's height or width.
const (
	usuallyHidden, gap                 = 0.04, 0.02
	logoHeight, logoWidth, clockHeight = 0.15, 0.25, 0.06
)

// New reads the logo and the font.
func New(c Config, r standard.Raster) (*Overlay, error) {
	o := &Overlay{Config: c, raster: r}
	margin := max(c.Hidden, usuallyHidden) + gap
	across := func(x float64) int {
		return int(r.Grid.Pixel(r.PictureStart+standard.Seconds(x)*(r.PictureEnd()-r.PictureStart))+1) &^ 1
	}
	top := int(math.Ceil(margin * float64(r.Grid.Rows)))
	o.safe = image.Rect(across(margin), top, across(1-margin), r.Grid.Rows-top)
	if c.Logo != "" {
		if err := o.loadLogo(); err != nil {
			return nil, fmt.Errorf("the logo %s: %w", c.Logo, err)
		}
	}
	if c.Clock != nil {
		return o, o.drawDigits()
	}
	return o, nil
}

// shrink makes a sprite of a picture with square pixels, which is to have a fraction of the screen's height.
// It gets a clear border, so that its edges are soft too.
func (o *Overlay) shrink(img image.Image, height float64) *sprite {
	const border = 2
	r, size := o.raster, img.Bounds().Size()
	width := height * float64(size.X) / float64(size.Y) / r.Aspect
	columns := width * float64((r.PictureEnd()-r.PictureStart)/r.Grid.Clock.Period())
	inner := image.Rect(0, 0, 2*max(int(columns/2+0.5), 1), max(int(height*float64(r.Grid.Rows)+0.5), 1))
	sharp := image.NewRGBA64(image.Rectangle{Max: inner.Max.Add(image.Pt(2*border, 2*border))})
	draw.BiLinear.Scale(sharp, inner.Add(image.Pt(border, border)), img, img.Bounds(), draw.Src, nil)
	soft := image.NewRGBA64(sharp.Rect)
	lettering.Soft.Scale(soft, soft.Rect, sharp, sharp.Rect, draw.Src, nil)
	return newSprite(soft)
}

// loadLogo puts it at the top right. A small one has a row of the screen for each of its own.
func (o *Overlay) loadLogo() error {
	const mostPixels = 16 << 20
	file, err := os.Open(o.Logo)
	if err != nil {
		return fmt.Errorf("it cannot be opened (%w); check its name and folder", errors.Unwrap(err))
	}
	defer file.Close() //nolint:errcheck // it is only read
	size, _, err := image.DecodeConfig(io.NewSectionReader(file, 0, math.MaxInt64))
	if err == nil && (int64(size.Width)*int64(size.Height) > mostPixels || min(size.Width, size.Height) < 1) {
		return fmt.Errorf("it has %d × %d pixels; scale it to a few hundred", size.Width, size.Height)
	}
	img, _, err := image.Decode(file)
	if err != nil {
		return fmt.Errorf("it cannot be read (%w); give a PNG, which may be transparent", err)
	}
	const rowsOfAScreen = 576
	wide := float64(img.Bounds().Dx()) / float64(img.Bounds().Dy())
	s := o.shrink(img, min(float64(img.Bounds().Dy())/rowsOfAScreen, logoHeight, logoWidth*o.raster.Aspect/wide))
	o.logo = []placed{{s, image.Pt(o.safe.Max.X-s.width, o.safe.Min.Y)}}
	return nil
}

// drawDigits gives each symbol of the clock a dark edge, so that it shows on any picture. All digits are as wide.
func (o *Overlay) drawDigits() error {
	const digitWidth, colonWidth, edge, white = 0.56, 0.3, 9, 0xe800
	font, err := lettering.Load(o.Font)
	if err != nil {
		return err
	}
	o.digits = map[byte]*sprite{}
	for _, symbol := range []byte("0123456789:") {
		width := digitWidth
		if symbol == ':' {
			width = colonWidth
		}
		letter, err := font.Draw(string(symbol), int(width*lettering.Height))
		if err != nil {
			return err
		}
		cover := &image.Alpha{Pix: letter.Pix, Stride: letter.Stride, Rect: letter.Rect}
		img := image.NewRGBA(letter.Rect)
		ink := func(c color.Color, shift image.Point) {
			draw.DrawMask(img, img.Rect, image.NewUniform(c), image.Point{}, cover, shift, draw.Over)
		}
		for turn := range 8 {
			sin, cos := math.Sincos(float64(turn) * math.Pi / 4)
			ink(color.Black, image.Pt(int(edge*cos), int(edge*sin)))
		}
		ink(color.Gray16{white}, image.Point{})
		o.digits[symbol] = o.shrink(img, clockHeight)
	}
	return nil
}

// Over returns the picture of field n with the overlay on it. It is valid until the next call. A
// waveform stays one, and so is as exact as ever where nothing covers it.
func (o *Overlay) Over(p picture.Picture, n int64) picture.Picture {
	if p == nil || p.Rows() != o.raster.Grid.Rows {
		return p
	}
	o.shown = covered{p, o.raster.Grid, append(o.shown.sprites[:0], o.logo...)}
	if fields := int64(len(o.raster.Fields)); o.Clock != nil && (n%fields == 0 || o.time == nil) {
		elapsed := float64(n/fields)*float64(o.raster.FrameRate().Period()) + 1e-6
		o.time = o.Clock(time.Duration(elapsed*float64(time.Second))).AppendFormat(o.time[:0], time.TimeOnly)
	}
	const borders = 4 // pixels, which overlap
	at := o.safe.Min
	for _, symbol := range o.time {
		o.shown.sprites = append(o.shown.sprites, placed{o.digits[symbol], at})
		at.X += o.digits[symbol].width - borders
	}
	if _, ok := p.(picture.Waveform); ok {
		return coveredWaveform{&o.shown}
	}
	return &o.shown
}

// covered is a picture with sprites over it.
type covered struct {
	picture.Picture
	grid    standard.Grid
	sprites []placed
}

func (c *covered) Row(dst *picture.Row, y int) {
	c.Picture.Row(dst, y)
	for _, s := range c.sprites {
		s.drawOn(dst, y)
	}
}

type coveredWaveform struct{ *covered }

func (c coveredWaveform) Trace(dst []float32, signal picture.Mix, y int, from, step standard.Seconds) {
	c.Picture.(picture.Waveform).Trace(dst, signal, y, from, step)
	pixels := dsp.Timebase{Start: c.grid.Pixel(from), Step: float64(step / c.grid.Clock.Period())}
	for _, s := range c.sprites {
		s.traceOn(dst, signal, y, pixels)
	}
}
