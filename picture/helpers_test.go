package picture_test

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// screen is a raster, with the analogue picture's place among its pixels
// worked out from BT.601 and BT.1700.
type screen struct {
	raster      standard.Raster
	left, width float64
	rows        int
}

func raster(name string) standard.Raster {
	std, err := standard.Lookup(name)
	if err != nil {
		panic(err)
	}
	return std.Raster
}

var (
	pal  = screen{raster("pal"), 10.5*13.5 - 132, 52 * 13.5, 576}
	ntsc = screen{raster("ntsc"), 9.2*13.5 - 122, 858 - 10.7*13.5, 486}
)

func open(t *testing.T, s screen, opts picture.Options, paths ...string) *picture.Playlist {
	t.Helper()
	p, err := picture.Open(t.Context(), s.raster, opts, paths...)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, p.Close()) })
	return p
}

func field(t *testing.T, source picture.Source, n int64) picture.Picture {
	p, err := source.Field(n)
	require.NoError(t, err)
	return p
}

// firstField returns the first picture of an input on the PAL screen.
func firstField(t *testing.T, path string) picture.Picture {
	t.Helper()
	return field(t, open(t, pal, picture.Options{}, path), 0)
}

func row(p picture.Picture, y int) *picture.Row {
	r := picture.NewRow(720)
	p.Row(r, y)
	return r
}

// rgb returns the colour at a fraction of the screen's width and height.
func (s screen) rgb(p picture.Picture, x, y float64) []float64 {
	r, i := row(p, int(y*float64(s.rows))), int(s.left+x*s.width)/2
	red, blue := float64(r.Y[2*i]+r.V[i]/0.877283), float64(r.Y[2*i]+r.U[i]/0.492111)
	return []float64{red, (float64(r.Y[2*i]) - 0.299*red - 0.114*blue) / 0.587, blue}
}

// blob returns the centre and the diameters of a bright disc on black, in
// heights of the screen, from the moments of its luma.
func (s screen) blob(p picture.Picture) (x, y, width, height float64) {
	var sum, xx, yy float64
	for j := range s.rows {
		for i, level := range row(p, j).Y {
			w, px, py := float64(level), ((float64(i)-s.left)/s.width-0.5)*4/3, (float64(j)+0.5)/float64(s.rows)-0.5
			sum, x, y, xx, yy = sum+w, x+w*px, y+w*py, xx+w*px*px, yy+w*py*py
		}
	}
	x, y = x/sum, y/sum
	return x, y, 4 * math.Sqrt(xx/sum-x*x), 4 * math.Sqrt(yy/sum-y*y)
}

func drawn(width, height int, at func(x, y int) color.Color) *image.NRGBA64 {
	img := image.NewNRGBA64(image.Rect(0, 0, width, height))
	for y := range height {
		for x := range width {
			img.Set(x, y, at(x, y))
		}
	}
	return img
}

// disc is a white circle on black, on pixels of the given shape.
func disc(width, height int, pixelAspect, diameter float64) image.Image {
	return drawn(width, height, func(x, y int) color.Color {
		r := math.Hypot((float64(x)+0.5-float64(width)/2)*pixelAspect, float64(y)+0.5-float64(height)/2)
		return color.Gray{uint8(255 * min(max(diameter/2-r+0.5, 0), 1))}
	})
}

// quarters has red, green, blue and white corners, in reading order.
func quarters(width, height int) *image.NRGBA64 {
	colours := []color.Color{
		color.RGBA{255, 0, 0, 255}, color.RGBA{0, 255, 0, 255}, color.RGBA{0, 0, 255, 255}, color.White,
	}
	return drawn(width, height, func(x, y int) color.Color { return colours[2*x/width+2*(2*y/height)] })
}

var cornerColours = map[rune][]float64{'r': {1, 0, 0}, 'g': {0, 1, 0}, 'b': {0, 0, 1}, 'w': {1, 1, 1}}

func assertQuarters(t *testing.T, p picture.Picture, order string, tolerance float64) {
	t.Helper()
	for i, name := range order {
		got := pal.rgb(p, 0.4+0.2*float64(i%2), 0.4+0.2*float64(i/2))
		assert.InDeltaSlice(t, cornerColours[name], got, tolerance, "corner %d of %s", i, order)
	}
}

func pngBytes(t *testing.T, img image.Image) []byte {
	var b bytes.Buffer
	require.NoError(t, png.Encode(&b, img))
	return b.Bytes()
}

func pngFile(t *testing.T, img image.Image) string {
	return testkit.File(t, "picture.png", pngBytes(t, img))
}

func greyFile(t *testing.T, level uint8) string {
	return pngFile(t, drawn(4, 3, func(int, int) color.Color { return color.Gray{level} }))
}

// counter is a tiny video whose frame n has the luma code 16 + n.
func counter(frames int, tags string) testkit.Video {
	return testkit.Video{
		Width: 8, Height: 6, Frames: frames, Tags: tags + " Cmono",
		Code: func(n, _, _, _ int) int { return 16 + n },
	}
}

func videoFile(t *testing.T, v testkit.Video) string { return testkit.File(t, "video.y4m", v.Bytes()) }

// code returns the luma in the middle of a row, in 8-bit codes above black.
func code(p picture.Picture, y int) int { return int(math.Round(219 * float64(row(p, y).Y[360]))) }

// made has ffmpeg make a file. The arguments are split at spaces.
func made(t *testing.T, name, format string, args ...any) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	testkit.FFmpeg(t, append(strings.Fields(fmt.Sprintf(format, args...)), path)...)
	return path
}

func contents(t *testing.T, path string) []byte {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return data
}

// joined does as cat does.
func joined(t *testing.T, paths ...string) string {
	var all []byte
	for _, path := range paths {
		all = append(all, contents(t, path)...)
	}
	return testkit.File(t, "joined"+filepath.Ext(paths[0]), all)
}

// noticed returns options that gather the notices that are not routine, and a function that gives them.
func noticed(opts picture.Options) (picture.Options, func() string) {
	var mutex sync.Mutex
	var all string
	opts.Notify = func(n picture.Notice) {
		mutex.Lock()
		defer mutex.Unlock()
		if !n.Routine {
			all += n.Text + "\n"
		}
	}
	return opts, func() string {
		mutex.Lock()
		defer mutex.Unlock()
		return all
	}
}

// roundness returns the width over the height of a disc.
func (s screen) roundness(p picture.Picture) float64 {
	_, _, width, height := s.blob(p)
	return width / height
}
