package picture_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
)

// codes plays a source to its end, or for so many fields, and reads each field.
func codes(t *testing.T, source picture.Source, from, fields int64) (seen []int) {
	for n := from; n < from+fields; n++ {
		p, err := source.Field(n)
		if errors.Is(err, io.EOF) {
			break
		}
		require.NoError(t, err)
		seen = append(seen, code(p, 200))
	}
	return seen
}

func TestEveryLayoutOfY4M(t *testing.T) {
	// 75 % red in BT.601 is Y′ 0.22425, Pb −0.12655, Pr 0.375.
	red := [3]float64{0.22425, -0.12655, 0.375}
	for _, c := range []struct {
		tag                string
		across, down, bits int
	}{
		{"", 2, 2, 8}, {"C420mpeg2", 2, 2, 8}, {"C420paldv", 2, 2, 8},
		{"C422", 2, 1, 8}, {"C444", 1, 1, 8}, {"C411", 4, 1, 8},
		{"C420p9", 2, 2, 9}, {"C420p10", 2, 2, 10}, {"C422p12", 2, 1, 12}, {"C444p16", 1, 1, 16},
		{"Cmono", 0, 0, 8}, {"Cmono16", 0, 0, 16},
	} {
		step := math.Ldexp(1, c.bits-8)
		for tag, scale := range map[string][3]float64{
			"":                 {16 * step, 219 * step, 224 * step},
			"XCOLORRANGE=FULL": {0, 256*step - 1, 256*step - 1},
		} {
			v := testkit.Video{
				Width: 33, Height: 25, Frames: 2, Tags: "F25:1 " + c.tag + " " + tag,
				Across: c.across, Down: c.down, Deep: c.bits > 8,
			}
			v.Code = func(_, plane, _, _ int) int {
				if plane == 0 {
					return int(math.Round(scale[0] + scale[1]*red[0]))
				}
				return int(math.Round(128*step + scale[2]*red[plane]))
			}
			want := []float64{0.75, 0, 0}
			if c.across == 0 {
				want = []float64{red[0], red[0], red[0]}
			}
			got := pal.rgb(field(t, open(t, pal, picture.Options{}, videoFile(t, v)), 3), 0.5, 0.5)
			assert.InDeltaSlice(t, want, got, 0.006/step+2e-5, v.Tags)
		}
	}
}

func TestChromaSiting(t *testing.T) {
	for tag, offset := range map[string][2]float64{"C420jpeg": {0.5, 0.5}, "C420mpeg2": {0, 0.5}, "C420paldv": {0, 0}} {
		// Cb rises by a code with every chroma sample across, Cr with every one down.
		v := testkit.Video{Width: 720, Height: 576, Frames: 1, Tags: "F25:1 " + tag, Across: 2, Down: 2}
		v.Code = func(_, plane, x, y int) int { return []int{128, x, y}[plane] % 256 }
		r := row(field(t, open(t, pal, picture.Options{}, videoFile(t, v)), 0), 256)
		assert.InDelta(t, (r.ChromaShift-offset[0])/2, float64(r.U[128])/0.492111/1.772*224, 0.03, tag)
		assert.InDelta(t, -offset[1]/2, float64(r.V[128])/0.877283/1.402*224, 0.03, tag)
	}
}

func TestBT601FramesArePlaced(t *testing.T) {
	pixel := func(x, y int) int { return (7*x + 13*y) % 256 } // below black and above white too
	for _, c := range []struct {
		screen
		width, height, left, top int
		tags                     string
		fit                      picture.Fit
	}{
		{pal, 720, 576, 0, 0, "A1:1", picture.Contain}, {pal, 720, 576, 0, 0, "A0:0", picture.Cover},
		{pal, 720, 576, 0, 0, "A59:54", picture.Contain}, {pal, 720, 576, 0, 0, "A16:15", picture.Contain},
		{pal, 720, 576, 0, 0, "A64:45", picture.Stretch}, {pal, 704, 576, 8, 0, "A12:11", picture.Contain},
		{ntsc, 720, 480, 0, 5, "A10:11", picture.Contain}, {ntsc, 720, 486, 0, 0, "", picture.Contain},
	} {
		v := testkit.Video{Width: c.width, Height: c.height, Frames: 1, Tags: "F25:1 Cmono " + c.tags}
		v.Code = func(_, _, x, y int) int { return pixel(x, y) }
		p := field(t, open(t, c.screen, picture.Options{Fit: c.fit}, videoFile(t, v)), 0)
		for _, y := range []int{0, 1, 250, c.height - 1} {
			for x, level := range row(p, c.top+y).Y[c.left:][:c.width] {
				require.InDelta(t, pixel(x, y), 16+219*level, 1e-3, "%s at %d, %d", v.Tags, x, y)
			}
		}
		if c.top > 0 {
			assert.Zero(t, slices.Max(row(p, c.top-1).Y))
		}
	}
}

func TestPixelAspect(t *testing.T) {
	for _, c := range []struct {
		width, height int
		num, den      float64
		want          float64
	}{{720, 576, 118, 81, 0.375}, {352, 576, 24, 11, 0.5}, {1440, 1080, 4, 3, 0.375}, {720, 480, 10, 11, 0.5}} {
		img := disc(c.width, c.height, c.num/c.den, float64(c.height)/2)
		tags := fmt.Sprintf("F25:1 Cmono XCOLORRANGE=FULL A%g:%g", c.num, c.den)
		v := testkit.Video{Width: c.width, Height: c.height, Frames: 1, Tags: tags}
		v.Code = func(_, _, x, y int) int {
			level, _, _, _ := img.At(x, y).RGBA()
			return int(level >> 8)
		}
		_, _, width, height := pal.blob(field(t, open(t, pal, picture.Options{}, videoFile(t, v)), 0))
		assert.InDeltaSlice(t, []float64{c.want, c.want}, []float64{width, height}, 0.003, "%+v", c)
	}
}

func TestAnyFrameRateKeepsItsDuration(t *testing.T) {
	for _, c := range []struct {
		screen
		rate           string
		frames, fields int
		begins         []int
	}{
		{pal, "F25:1", 50, 100, []int{0, 0, 1, 1, 2, 2}},
		{pal, "F50:1", 100, 100, []int{0, 1, 2, 3, 4, 5}},
		{pal, "F50:1", 5, 6, []int{0, 1, 2, 3, 4, 4}},
		{pal, "F24:1", 48, 100, []int{0, 0, 1, 1, 2, 2}},
		{pal, "F1:2", 2, 200, []int{0, 0, 0}},
		{pal, "F200:1", 200, 50, []int{2, 6, 10}},
		{pal, "F1000:1", 3, 2, []int{2, 2}},
		{ntsc, "F60000:1001", 120, 120, []int{0, 1, 2, 3, 4, 5}},
		{ntsc, "F60:1", 120, 120, []int{0, 1, 2, 3, 4, 5}},
		{ntsc, "F2997:100", 30, 60, []int{0, 0, 1, 1, 2, 2}},
		{ntsc, "F24000:1001", 48, 120, []int{0, 0, 1, 1, 1, 2, 2, 3, 3, 3}},
		{ntsc, "F25:1", 200, 480, []int{0, 0, 1, 1, 1, 2}},
	} {
		v := counter(c.frames, c.rate)
		file := open(t, c.screen, picture.Options{}, videoFile(t, v))
		frames, exact := file.Frames()
		assert.True(t, exact)
		assert.EqualValues(t, c.fields/2, frames, c.rate)

		seen := codes(t, file, 0, 1000)
		require.Len(t, seen, c.fields, c.rate)
		assert.Equal(t, c.begins, seen[:len(c.begins)], c.rate)
		piped := open(t, c.screen, picture.Options{Stdin: bytes.NewReader(v.Bytes())}, "-")
		assert.Equal(t, seen, codes(t, piped, 0, 1000), c.rate)
	}
}

func TestFieldsGoOutInTheOrderOfTime(t *testing.T) {
	for _, c := range []struct {
		screen
		height   int
		tags     string
		firstRow int // the parity of the rows that the raster's first field shows
		want     []int
	}{
		{pal, 576, "F25:1 It", 0, []int{0, 1, 2, 3, 4, 5}},
		{pal, 576, "F25:1 Ib", 0, []int{0, 0, 1, 2, 3, 4}},
		{pal, 1080, "F25:1 It", 0, []int{0, 1, 2, 3, 4, 5}},
		{pal, 1080, "F25:1 Ib", 0, []int{0, 1, 2, 3, 4, 5}},
		{ntsc, 480, "F30000:1001 It", 1, []int{0, 1, 2, 3, 4, 5}},
		{ntsc, 480, "F30000:1001 Ib", 1, []int{0, 0, 1, 2, 3, 4}},
		{ntsc, 486, "F30000:1001 Ib", 1, []int{0, 1, 2, 3, 4, 5}},
		{ntsc, 576, "F25:1 It", 1, []int{0, 1, 2, 2, 3, 4, 5, 5}},
	} {
		// Each field has the number of its place in time.
		later := map[bool]int{true: 1, false: 0}[c.tags[len(c.tags)-1] == 't']
		v := testkit.Video{Width: 720, Height: c.height, Frames: 3, Tags: c.tags + " Cmono"}
		v.Code = func(n, _, _, y int) int { return 16 + 10*(2*n+(y+later+1)%2) }
		for _, source := range []picture.Source{
			open(t, c.screen, picture.Options{}, videoFile(t, v)),
			open(t, c.screen, picture.Options{Stdin: bytes.NewReader(v.Bytes())}, "-"),
		} {
			for n, want := range c.want {
				got := code(field(t, source, int64(n)), 200+(c.firstRow+n)%2)
				assert.Equal(t, 10*want, got, "%d %s, field %d", c.height, c.tags, n)
			}
			_, err := source.Field(int64(len(c.want)))
			assert.Equal(t, io.EOF, err)
		}
	}
}

func TestHighDefinitionY4MIsBT709(t *testing.T) {
	// 75 % green in BT.709 is 133, 63, 52.
	v := testkit.Video{Width: 1280, Height: 720, Frames: 1, Tags: "F25:1", Across: 2, Down: 2}
	v.Code = func(_, plane, _, _ int) int { return []int{133, 63, 52}[plane] }
	path := videoFile(t, v)
	assert.InDeltaSlice(t, []float64{0, 0.75, 0}, pal.rgb(firstField(t, path), 0.5, 0.5), 0.006)
	overruled := open(t, pal, picture.Options{Matrix: picture.BT601}, path)
	assert.InDelta(t, 0.876, pal.rgb(field(t, overruled, 0), 0.5, 0.5)[1], 0.006)
}

func TestInputsPlayInTurn(t *testing.T) {
	video, white := videoFile(t, counter(2, "F25:1")), greyFile(t, 255)
	opts := picture.Options{Hold: 40 * time.Millisecond}
	round := []int{0, 0, 1, 1, 219, 219}
	assert.Equal(t, round, codes(t, open(t, pal, opts, video, white), 0, 20))
	assert.Equal(t, round[3:], codes(t, open(t, pal, opts, video, white), 3, 20))
	assert.Len(t, codes(t, open(t, pal, opts, white), 1e9, 20), 20, "a still on its own never ends")

	opts.KeepLast = true
	assert.Equal(t, []int{219, 219}, codes(t, open(t, pal, opts, video, white), 500, 2))
	opts.Loop = true
	assert.Equal(t, slices.Repeat(round, 3), codes(t, open(t, pal, opts, video, white), 0, 18))
	assert.Equal(t, slices.Repeat(round, 2), codes(t, open(t, pal, opts, video, white), 6e9, 12))
}

func TestALongSlideShow(t *testing.T) {
	var paths []string
	var want []int
	for i := range 12 {
		paths, want = append(paths, greyFile(t, uint8(85*(i%4)))), append(want, 73*(i%4), 73*(i%4))
	}
	list := open(t, pal, picture.Options{Hold: time.Millisecond, Loop: true}, paths...)
	assert.Equal(t, slices.Repeat(want, 2), codes(t, list, 0, 48))
}

func TestBadVideo(t *testing.T) {
	whole := counter(3, "F25:1").Bytes()
	cut := whole[:len(whole)-5]
	_, err := picture.Open(t.Context(), pal.raster, picture.Options{}, testkit.File(t, "cut.y4m", cut))
	assert.ErrorContains(t, err, "cut.y4m: the video is truncated in frame 3")

	_, err = open(t, pal, picture.Options{Stdin: bytes.NewReader(cut)}, "-").Field(4)
	assert.ErrorContains(t, err, "standard input: the video is truncated in frame 3")

	_, err = picture.Open(t.Context(), pal.raster, picture.Options{Stdin: bytes.NewReader(whole), Loop: true}, "-")
	assert.ErrorContains(t, err, "cannot be looped")

	t.Setenv("PATH", "")
	mp4 := testkit.File(t, "film.mp4", []byte("\x00\x00\x00\x20ftypisom"))
	_, err = picture.Open(t.Context(), pal.raster, picture.Options{}, mp4)
	assert.ErrorContains(t, err, "install the ffmpeg package")
}

// encoded has ffmpeg make 0.4 s of video from a picture.
func encoded(t *testing.T, name, picturePath string, args ...string) string {
	path := filepath.Join(t.TempDir(), name)
	input := []string{"-loop", "1", "-r", "30", "-i", picturePath, "-t", "0.4"}
	testkit.FFmpeg(t, slices.Concat(input, args, []string{"file:" + path})...)
	return path
}

func TestFFmpegColour(t *testing.T) {
	small, large := pngFile(t, quarters(320, 240)), pngFile(t, quarters(1920, 1200))
	for name, path := range map[string]string{
		"709": encoded(t, "a:b.mp4", small,
			"-vf", "scale=out_color_matrix=bt709", "-colorspace", "bt709", "-pix_fmt", "yuv420p"),
		"601": encoded(t, "a.mp4", small, "-pix_fmt", "yuv420p"),
		"tagged HD": encoded(t, "a.mkv", large,
			"-colorspace", "smpte170m", "-pix_fmt", "yuv420p", "-preset", "ultrafast"),
		"untagged HD": encoded(t, "a.mkv", large,
			"-vf", "scale=out_color_matrix=bt709", "-pix_fmt", "yuv420p", "-preset", "ultrafast"),
		"full range": encoded(t, "a.avi", small, "-c:v", "mjpeg", "-q:v", "1"),
		"RGB HD":     encoded(t, "a.mov", large, "-c:v", "qtrle"),
		"10-bit":     encoded(t, "a.mkv", small, "-c:v", "ffv1", "-pix_fmt", "yuv422p10le"),
	} {
		t.Run(name, func(t *testing.T) {
			p := open(t, pal, picture.Options{}, path)
			assertQuarters(t, field(t, p, 0), "rgbw", 0.015)
			assert.Len(t, codes(t, p, 0, 100), 20)
		})
	}
}

func TestFFmpegGeometry(t *testing.T) {
	squeezed := encoded(t, "a.mp4", pngFile(t, disc(320, 360, 2, 180)), "-vf", "setsar=2", "-pix_fmt", "yuv420p")
	_, _, width, height := pal.blob(field(t, open(t, pal, picture.Options{}, squeezed), 0))
	assert.InDeltaSlice(t, []float64{0.375, 0.375}, []float64{width, height}, 0.004)

	// A display matrix that turns the picture a quarter clockwise.
	data, err := os.ReadFile(encoded(t, "a.mp4", pngFile(t, quarters(320, 180)), "-pix_fmt", "yuv420p"))
	require.NoError(t, err)
	copy(data[bytes.Index(data, []byte("tkhd"))+44:],
		"\x00\x00\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00\xff\xff\x00\x00\x00\x00\x00\x00")
	turned := field(t, open(t, pal, picture.Options{}, testkit.File(t, "turned.mp4", data)), 0)
	assertQuarters(t, turned, "brwg", 0.015)
	assert.Zero(t, row(turned, 200).Y[100])
}

func TestFFmpegPipesStillsAndDamage(t *testing.T) {
	source := pngFile(t, quarters(64, 48))
	data, err := os.ReadFile(encoded(t, "a.mkv", source, "-t", "2", "-c:v", "ffv1", "-g", "1"))
	require.NoError(t, err)
	assert.Len(t, codes(t, open(t, pal, picture.Options{Stdin: bytes.NewReader(data)}, "-"), 0, 1000), 100)
	assert.Len(t, codes(t, open(t, pal, picture.Options{Loop: true}, testkit.File(t, "a.mkv", data)), 1e9, 150), 150)

	_, err = open(t, pal, picture.Options{}, testkit.File(t, "cut.mkv", data[:len(data)/2])).Field(99)
	assert.ErrorContains(t, err, "truncated")

	still := encoded(t, "a.ppm", source, "-frames:v", "1")
	assertQuarters(t, field(t, open(t, pal, picture.Options{}, still), 999), "rgbw", 0.01)

	motionJPEG := open(t, pal, picture.Options{}, encoded(t, "a.mjpeg", source))
	assert.Len(t, codes(t, motionJPEG, 0, 100), 24, "12 frames at ffmpeg's 25 a second")

	for _, name := range []string{"notes.txt", "film.mp4"} {
		text := testkit.File(t, name, bytes.Repeat([]byte("no video\n"), 500))
		_, err = picture.Open(t.Context(), pal.raster, picture.Options{}, text)
		assert.ErrorContains(t, err, "picture or video")
	}
}
