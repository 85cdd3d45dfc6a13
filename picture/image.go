package picture

import (
	"cmp"
	"errors"
	"image"
	"image/draw"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// FromImage fits an image with square pixels to a raster. Transparent parts
// show black. An image of exactly the size of a BT.601 frame is taken for one,
// and placed pixel for pixel.
func FromImage(img image.Image, r standard.Raster, fit Fit) (*Frame, error) {
	frame, err := fitter{raster: r.Upright(), opts: Options{Fit: fit}}.fitImage(img, upright)
	if t := newTurner(r); t != nil && err == nil {
		t.turn(frame)
		return t.frame, nil
	}
	return frame, err
}

// fitImage scales the rows of the image one at a time, and adds each to the
// rows of the frame that it has a part in, so that it needs no second copy.
func (f fitter) fitImage(img image.Image, o orientation) (*Frame, error) {
	r := f.raster
	if err := r.Validate(); err != nil {
		return nil, err
	}
	if img == nil || img.Bounds().Empty() {
		return nil, errors.New("the picture has no pixels")
	}
	view := o.view(withRGBA64(img))
	p := f.place(shape{view.width, view.height, 1, false})
	across := newAxis(view.width, p.x)
	luma, chroma := newRowScaler(across, 1, r), newRowScaler(across, 2, r)

	frame, scaled := NewFrame(r.Grid), NewRow(r.Grid.Width)
	frame.aspect = p.aspect
	size := view.width + 2*rowPadding
	wide := Row{Y: make([]float32, size), U: make([]float32, size), V: make([]float32, size)}
	current := -1
	for _, s := range shares(verticalTaps(newAxis(view.height, p.y), allRows, r.Grid.Rows)) {
		if s.row != current {
			current = s.row
			view.read(Row{Y: wide.Y[rowPadding:], U: wide.U[rowPadding:], V: wide.V[rowPadding:]}, current)
			luma.scale(scaled.Y, wide.Y)
			chroma.scale(scaled.U, wide.U)
			chroma.scale(scaled.V, wide.V)
		}
		dst := frame.Slice(s.into)
		for i, plane := range dst.planes() {
			dsp.AddScaled(plane, scaled.planes()[i], s.weight)
		}
	}
	return frame, nil
}

// share is a tap together with the row of the grid that it belongs to.
type share struct {
	tap
	into int
}

// shares lists all taps in the order of their source rows.
func shares(taps [][]tap) []share {
	var all []share
	for y, row := range taps {
		for _, t := range row {
			all = append(all, share{t, y})
		}
	}
	slices.SortStableFunc(all, func(a, b share) int { return cmp.Compare(a.row, b.row) })
	return all
}

func withRGBA64(img image.Image) image.RGBA64Image {
	if fast, ok := img.(image.RGBA64Image); ok {
		return fast
	}
	converted := image.NewRGBA64(img.Bounds())
	draw.Draw(converted, img.Bounds(), img, img.Bounds().Min, draw.Src)
	return converted
}

// orientation is the EXIF tag of that name, from 1 to 8. Any other value is upright.
type orientation int

const upright orientation = 1

// imageView is an image as it is meant to be seen.
type imageView struct {
	img                     image.RGBA64Image
	width, height           int
	flipX, flipY, transpose bool // done in this order to find a stored pixel
}

func (o orientation) view(img image.RGBA64Image) imageView {
	v := imageView{
		img: img, width: img.Bounds().Dx(), height: img.Bounds().Dy(),
		flipX:     o == 2 || o == 3 || o == 6 || o == 7,
		flipY:     o == 3 || o == 4 || o == 7 || o == 8,
		transpose: 5 <= o && o <= 8,
	}
	if v.transpose {
		v.width, v.height = v.height, v.width
	}
	return v
}

// read converts a row, with U and V at every pixel. The pixels come multiplied
// by their alpha, which lays them over black.
func (v imageView) read(dst Row, row int) {
	const full = 0xffff
	origin := v.img.Bounds().Min
	for i := range v.width {
		x, y := i, row
		if v.flipX {
			x = v.width - 1 - x
		}
		if v.flipY {
			y = v.height - 1 - y
		}
		if v.transpose {
			x, y = y, x
		}
		p := v.img.RGBA64At(origin.X+x, origin.Y+y)
		c := RGB(float64(p.R)*(1.0/full), float64(p.G)*(1.0/full), float64(p.B)*(1.0/full))
		dst.Y[i], dst.U[i], dst.V[i] = float32(c.Y), float32(c.U), float32(c.V)
	}
}
