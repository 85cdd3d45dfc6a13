// Package lettering draws a line of text in any script. It joins, reorders and
// combines letters as the script and the font ask.
package lettering

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"image"
	"math"
	"os"
	"slices"
	"unicode"

	"github.com/go-text/typesetting/di"
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/shaping"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
	"golang.org/x/text/unicode/bidi"

	"github.com/cvbsgen/cvbsgen/internal/setting"
)

// Font is a typeface, and the built-in one for what that lacks. It is for one goroutine at a time.
type Font struct {
	faces     faces
	segmenter shaping.Segmenter
	shaper    shaping.HarfbuzzShaper
	wrapper   shaping.LineWrapper
}

type faces []*font.Face

// ResolveFace implements shaping.Fontmap.
func (f faces) ResolveFace(r rune) *font.Face { return f[max(f.index(r), 0)] }

func (f faces) index(r rune) int {
	return slices.IndexFunc(f, func(face *font.Face) bool {
		_, has := face.NominalGlyph(r)
		return has
	})
}

// Load reads a TrueType or OpenType file, or the first font of a collection. For an
// empty path it gives the built-in font, which has Latin, Greek and Cyrillic letters.
func Load(path string) (*Font, error) {
	builtIn, err := font.ParseTTF(bytes.NewReader(gobold.TTF))
	if err != nil || path == "" {
		return &Font{faces: faces{builtIn}}, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("the font %s cannot be opened (%w); give the path of its file", path, errors.Unwrap(err))
	}
	defer file.Close() //nolint:errcheck // it is only read
	given, err := font.ParseTTC(file)
	if err != nil || len(given) == 0 {
		return nil, fmt.Errorf("%s is not a font; give a TrueType or OpenType file", path)
	}
	return &Font{faces: faces{given[0], builtIn}}, nil
}

// Height is the number of rows in which a line is drawn, to be scaled down. Its pixels are square.
const Height = 192

// Draw returns a line as white on black, in the middle of a least width.
func (f *Font) Draw(text string, leastWidth int) (*image.Gray, error) {
	const em, baseline = 0.85 * Height, 0.79 * Height
	for _, r := range text {
		if f.faces.index(r) < 0 && !unicode.In(r, unicode.Cf, unicode.Variation_Selector) {
			return nil, setting.OtherFont.For(fmt.Errorf("the font has no %q", r))
		}
	}
	runs, advance := f.shape([]rune(text), fixed.Int26_6(math.Round(64*em)))
	width := max(int(math.Ceil(float64(advance))), leastWidth, 1)
	p := pen{Rasterizer: vector.NewRasterizer(width, Height), x: (float32(width) - advance) / 2}
	for _, run := range runs {
		p.scale = pixels(run.Size) / float32(run.Face.Upem())
		for _, g := range run.Glyphs {
			outline, _ := run.Face.GlyphDataOutline(g.GlyphID) // a glyph that is only a picture is left blank
			p.trace(outline, pixels(g.XOffset), baseline-pixels(g.YOffset))
			p.x += pixels(g.Advance)
		}
	}
	cover := image.NewAlpha(p.Bounds())
	p.Draw(cover, cover.Rect, image.Opaque, image.Point{})
	return &image.Gray{Pix: cover.Pix, Stride: cover.Stride, Rect: cover.Rect}, nil
}

func pixels(x fixed.Int26_6) float32 { return float32(x) / 64 }

// shape returns the runs of a line from left to right, and their width.
func (f *Font) shape(text []rune, em fixed.Int26_6) (runs []shaping.Output, width float32) {
	direction := directionOf(text)
	whole := shaping.Input{Text: text, RunEnd: len(text), Direction: direction, Size: em}
	for _, part := range f.segmenter.Split(whole, f.faces) {
		runs = append(runs, f.shaper.Shape(part))
	}
	// Wrapping at no width is what puts the runs in order.
	const noWidth = 1 << 24
	config := shaping.WrapConfig{Direction: direction}
	lines, _ := f.wrapper.WrapParagraph(config, noWidth, text, shaping.NewSliceIterator(runs))
	runs = slices.Concat(lines...)
	slices.SortStableFunc(runs, func(a, b shaping.Output) int { return cmp.Compare(a.VisualIndex, b.VisualIndex) })
	for _, run := range runs {
		width += pixels(run.Advance)
	}
	return runs, width
}

// directionOf goes by the first letter that has a direction (Unicode Standard Annex 9, P2).
func directionOf(text []rune) di.Direction {
	for _, r := range text {
		switch properties, _ := bidi.LookupRune(r); properties.Class() {
		case bidi.L:
			return di.DirectionLTR
		case bidi.R, bidi.AL:
			return di.DirectionRTL
		}
	}
	return di.DirectionLTR
}

// pen traces glyphs along a line.
type pen struct {
	*vector.Rasterizer
	x, scale float32
}

func (p *pen) trace(outline font.GlyphOutline, right, down float32) {
	for _, s := range outline.Segments {
		var x, y [len(s.Args)]float32
		for i, point := range s.Args {
			x[i], y[i] = p.x+right+p.scale*point.X, down-p.scale*point.Y
		}
		switch s.Op {
		case opentype.SegmentOpMoveTo:
			p.ClosePath()
			p.MoveTo(x[0], y[0])
		case opentype.SegmentOpLineTo:
			p.LineTo(x[0], y[0])
		case opentype.SegmentOpQuadTo:
			p.QuadTo(x[0], y[0], x[1], y[1])
		case opentype.SegmentOpCubeTo:
			p.CubeTo(x[0], y[0], x[1], y[1], x[2], y[2])
		}
	}
	p.ClosePath()
}
