package picture_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/color"
	"image/gif"
	"image/jpeg"
	"io"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/hhrutter/tiff"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/image/bmp"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

func fromImage(t *testing.T, img image.Image, s screen, fit picture.Fit) *picture.Frame {
	frame, err := picture.FromImage(img, s.raster, fit)
	require.NoError(t, err)
	return frame
}

func TestCirclesStayRound(t *testing.T) {
	for _, s := range []screen{pal, ntsc} {
		for _, c := range []struct {
			width, height int
			fit           picture.Fit
			screenHeights float64 // that the picture's height becomes
		}{
			{640, 480, picture.Contain, 1}, {1280, 720, picture.Contain, 0.75}, {1280, 720, picture.Cover, 1},
			{301, 903, picture.Contain, 1}, {301, 903, picture.Cover, 4}, {97, 97, picture.Contain, 1},
		} {
			diameter := 0.5 * float64(min(c.width, c.height))
			x, y, width, height := s.blob(fromImage(t, disc(c.width, c.height, 1, diameter), s, c.fit))
			want := diameter / float64(c.height) * c.screenHeights
			if c.height == 480 && s.rows == 486 { // its rows are placed on lines
				want = diameter / 486
			}
			assert.InDeltaSlice(t, []float64{0, 0, want, want}, []float64{x, y, width, height}, 0.001, "%+v", c)
		}
	}
	_, _, width, height := pal.blob(fromImage(t, disc(200, 200, 1, 100), pal, picture.Stretch))
	assert.InDeltaSlice(t, []float64{0.5 * 4 / 3, 0.5}, []float64{width, height}, 0.001)
}

func TestAnyShapeIsFittedBetweenBlackBars(t *testing.T) {
	white := func(int, int) color.Color { return color.White }
	for _, size := range [][2]int{{1, 1}, {2, 1}, {1, 3}, {20000, 1}, {1, 20000}, {719, 575}} {
		for _, fit := range []picture.Fit{picture.Cover, picture.Stretch} {
			frame := fromImage(t, drawn(size[0], size[1], white), pal, fit)
			assert.InDelta(t, 1, slices.Min(frame.Y), 1e-4, "%v", size)
			assert.InDelta(t, 1, slices.Max(frame.Y), 1e-4, "%v", size)
		}
		frame := fromImage(t, drawn(size[0], size[1], white), pal, picture.Contain)
		aspect := float64(size[0]) / float64(size[1]) * 3 / 4
		var area float64
		for y := range 576 {
			area += testkit.Trace{Samples: frame.Slice(y).Y[10:712]}.Mean() / 576
		}
		assert.InDelta(t, min(aspect, 1/aspect), area, 0.002, "%v", size)
	}
}

func TestAScaledGratingHasNoSpurs(t *testing.T) {
	for _, width := range []int{400, 640, 768, 1024, 3000} {
		img := drawn(width, 3, func(x, _ int) color.Color {
			return color.Gray16{uint16(32768 + 30000*math.Sin(2*math.Pi*104*(float64(x)+0.5)/float64(width)))}
		})
		line := testkit.Trace{Samples: fromImage(t, img, pal, picture.Stretch).Slice(9).Y[30:690], Rate: 13.5e6}
		assert.Less(t, line.WorstSpur(2e6), -60.0, "width %d", width)
		assert.InEpsilon(t, 30000.0/65535, line.Fit(2e6).Amplitude, 0.005, "width %d", width)
	}
}

func TestFormatsAreKnownByTheirContents(t *testing.T) {
	for name, encode := range map[string]func(io.Writer, image.Image) error{
		"jpeg": func(w io.Writer, m image.Image) error { return jpeg.Encode(w, m, &jpeg.Options{Quality: 100}) },
		"gif":  func(w io.Writer, m image.Image) error { return gif.Encode(w, m, nil) },
		"tiff": func(w io.Writer, m image.Image) error { return tiff.Encode(w, m, nil) },
		"bmp":  bmp.Encode,
	} {
		t.Run(name, func(t *testing.T) {
			t.Setenv("PATH", "")
			var b bytes.Buffer
			require.NoError(t, encode(&b, quarters(256, 192)))
			assertQuarters(t, firstField(t, testkit.File(t, "wrong.png", b.Bytes())), "rgbw", 0.01)
			assertQuarters(t, field(t, open(t, pal, picture.Options{Stdin: &b}, "-"), 0), "rgbw", 0.01)
		})
	}
}

// Go has no encoder for these. The fixtures are quarters(256, 192), saved by Pillow.
func TestStoredFormats(t *testing.T) {
	for _, name := range []string{"cmyk.jpg", "lossless.webp", "lossy.webp", "cmyk.tif"} {
		t.Run(name, func(t *testing.T) {
			t.Setenv("PATH", "")
			assertQuarters(t, firstField(t, filepath.Join("testdata", name)), "rgbw", 0.02)
		})
	}
}

// The fixtures are white on the left and black on the right, as Pillow reads them.
func TestFaxTIFFsOfBothPolarities(t *testing.T) {
	for _, name := range []string{"black-is-zero.tif", "white-is-zero.tif"} {
		luma := row(field(t, open(t, pal, picture.Options{}, filepath.Join("testdata", name)), 0), 288).Y
		assert.InDeltaSlice(t, []float32{1, 0}, []float32{luma[180], luma[540]}, 1e-3, name)
	}
}

func TestKindsOfPixel(t *testing.T) {
	bounds := image.Rect(0, 0, 1, 1)
	palette := color.Palette{color.Black, color.RGBA{0, 255, 51, 255}}
	for name, c := range map[string]struct {
		img  image.Image
		want []float64
	}{
		"grey": {&image.Gray{Pix: []byte{51}, Stride: 1, Rect: bounds}, []float64{0.2, 0.2, 0.2}},
		"16-bit": {
			&image.Gray16{Pix: []byte{0x01, 0x80}, Stride: 2, Rect: bounds},
			slices.Repeat([]float64{384.0 / 65535}, 3),
		},
		"alpha":   {&image.NRGBA{Pix: []byte{255, 0, 255, 51}, Stride: 4, Rect: bounds}, []float64{0.2, 0, 0.2}},
		"palette": {&image.Paletted{Pix: []byte{1}, Stride: 1, Rect: bounds, Palette: palette}, []float64{0, 1, 0.2}},
	} {
		assert.InDeltaSlice(t, c.want, pal.rgb(firstField(t, pngFile(t, c.img)), 0.5, 0.5), 2e-5, name)
	}
	middle := quarters(80, 60).SubImage(image.Rect(20, 15, 60, 45))
	assertQuarters(t, fromImage(t, middle, pal, picture.Contain), "rgbw", 0.01)
}

func TestEXIFOrientation(t *testing.T) {
	var plain bytes.Buffer
	require.NoError(t, jpeg.Encode(&plain, quarters(256, 128), &jpeg.Options{Quality: 100}))
	for tag, order := range []string{"rgbw", "rgbw", "grwb", "wbgr", "bwrg", "rbgw", "brwg", "wgbr", "gwrb", "rgbw"} {
		exif := fmt.Sprintf("\xff\xe1\x00\x22Exif\x00\x00MM\x00*\x00\x00\x00\x08"+
			"\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00%c\x00\x00\x00\x00\x00\x00", tag)
		data := slices.Concat(plain.Bytes()[:2], []byte(exif), plain.Bytes()[2:])
		p := field(t, open(t, pal, picture.Options{}, testkit.File(t, "photo.jpg", data)), 0)
		assertQuarters(t, p, order, 0.01)
		assert.Equal(t, 5 <= tag && tag <= 8, row(p, 200).Y[40] == 0, "only a picture turned on end has side bars")
	}
}

func TestBadStills(t *testing.T) {
	whole := pngBytes(t, quarters(64, 64))
	huge := slices.Clone(whole)
	copy(huge[16:], "\x00\x00\x75\x30\x00\x00\x75\x30")
	binary.BigEndian.PutUint32(huge[29:], crc32.ChecksumIEEE(huge[12:29]))
	for says, path := range map[string]string{
		"30000 × 30000 pixels is over the limit of 256 megapixels": testkit.File(t, "a.png", huge),
		"truncated":      testkit.File(t, "a.png", whole[:len(whole)/2]),
		"empty":          testkit.File(t, "a.png", nil),
		"does not exist": filepath.Join(t.TempDir(), "a.png"),
		"folder":         t.TempDir(),
	} {
		_, err := picture.Open(t.Context(), pal.raster, picture.Options{}, greyFile(t, 0), path)
		assert.ErrorContains(t, err, says)
		assert.ErrorContains(t, err, path)
	}
	_, err := picture.FromImage(image.NewGray(image.Rectangle{}), pal.raster, picture.Contain)
	assert.ErrorContains(t, err, "no pixels")
	_, err = picture.FromImage(quarters(2, 2), standard.Raster{}, picture.Contain)
	assert.ErrorContains(t, err, "no lines")
}

// A square image on a 4:3 screen has black bars at its sides.
func Example() {
	pal, _ := standard.Lookup("pal")
	square := &image.Gray{Pix: []byte{255}, Stride: 1, Rect: image.Rect(0, 0, 1, 1)}
	frame, _ := picture.FromImage(square, pal.Raster, picture.Contain)

	luma := frame.Slice(288).Y
	fmt.Printf("%d × %d: %.1f at the side, %.1f in the middle\n", frame.Width, frame.Height, luma[50], luma[360])
	// Output: 720 × 576: 0.0 at the side, 1.0 in the middle
}
