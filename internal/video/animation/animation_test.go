package animation_test

import (
	"bytes"
	"image"
	"image/color"
	"image/gif"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/image/webp"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/internal/video/animation"
)

const letters = ".rgb"

var palette = color.Palette{
	color.RGBA{}, color.RGBA{255, 0, 0, 255}, color.RGBA{0, 255, 0, 255}, color.RGBA{0, 0, 255, 255},
}

// strip is one row of pixels, by their letters.
func strip(left int, pixels string) *image.Paletted {
	img := image.NewPaletted(image.Rect(left, 0, left+len(pixels), 1), palette)
	for i, letter := range pixels {
		img.Pix[i] = uint8(strings.IndexRune(letters, letter))
	}
	return img
}

func disposingGIF(t testing.TB) []byte {
	var b bytes.Buffer
	require.NoError(t, gif.EncodeAll(&b, &gif.GIF{
		Image:    []*image.Paletted{strip(0, "rrrr"), strip(1, "g.g"), strip(2, "b"), strip(0, "b")},
		Disposal: []byte{gif.DisposalNone, gif.DisposalPrevious, gif.DisposalBackground, 0},
		Delay:    []int{2, 0, 1, 30}, LoopCount: -1,
	}))
	return b.Bytes()
}

func TestGIFDisposalAndDelays(t *testing.T) {
	a, err := animation.Parse(disposingGIF(t), webp.Decode)
	require.NoError(t, err)
	want := []string{"rrrr", "rgrg", "rrbr", "br.r"}
	for _, index := range []int{0, 1, 2, 3, 1, 3, 0} {
		canvas, err := a.Frame(index)
		require.NoError(t, err)
		var got []byte
		for x := range 4 {
			got = append(got, letters[palette.Index(canvas.At(x, 0))])
		}
		assert.Equal(t, want[index], string(got))
	}
	for milliseconds, index := range map[time.Duration]int{19: 0, 20: 1, 119: 1, 120: 2, 220: 3, 520: 3} {
		assert.Equal(t, index, a.Index(milliseconds*time.Millisecond), milliseconds)
	}
}

func TestStillsAndDamage(t *testing.T) {
	var still, one bytes.Buffer
	require.NoError(t, png.Encode(&still, strip(0, "rgb")))
	require.NoError(t, gif.Encode(&one, strip(0, "rgb"), nil))
	for _, data := range [][]byte{still.Bytes(), one.Bytes(), still.Bytes()[:40], []byte("RIFF"), nil} {
		a, err := animation.Parse(data, webp.Decode)
		assert.Nil(t, a)
		assert.NoError(t, err)
	}
	whole := disposingGIF(t)
	_, err := animation.Parse(whole[:len(whole)-3], webp.Decode)
	assert.ErrorContains(t, err, "middle of a frame")
	_, err = animation.Parse(whole[:len(whole)-1], webp.Decode)
	assert.NoError(t, err, "only the trailer is missing")
}

// The encoders keep only what changes, and choose how each frame is laid over the last.
func TestFramesAreThoseThatFFmpegWasGiven(t *testing.T) {
	const source = "color=black@0:48x32:10:d=1,format=rgba,geq=r=255*lt(X\\,24):g=255*gt(N\\,4):b=255:" +
		"a=255*(between(X-4*N\\,0\\,5)*between(Y-2*N\\,0\\,7)+gt(Y\\,29))"
	want := testkit.FFmpeg(t, "-f", "lavfi", "-i", source, "-pix_fmt", "rgba", "-f", "rawvideo", "-")
	for name, coding := range map[string]string{
		"a.png": "-f apng", "palette.png": "-vf split[a][b];[a]palettegen[p];[b][p]paletteuse -f apng",
		"a.gif": "-vf split[a][b];[a]palettegen[p];[b][p]paletteuse", "a.webp": "-c:v libwebp_anim -lossless 1",
		"lossy.webp": "-c:v libwebp_anim -pix_fmt yuva420p",
	} {
		path := filepath.Join(t.TempDir(), name)
		testkit.FFmpeg(t, strings.Fields("-f lavfi -i "+source+" "+coding+" "+path)...)
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		a, err := animation.Parse(data, webp.Decode)
		require.NoError(t, err, name)
		assert.Equal(t, time.Second, a.Duration(), name)
		for n := range 10 {
			canvas, err := a.Frame(n)
			require.NoError(t, err, name)
			for i, got := range canvas.(*image.RGBA).Pix {
				given := want[n*48*32*4:]
				if opaque := given[i|3] > 0; i%4 == 3 || opaque && name != "lossy.webp" {
					require.Equal(t, given[i], got, "%s, frame %d, byte %d", name, n, i)
				}
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(disposingGIF(f))
	f.Add([]byte("\x89PNG\r\n\x1a\n\x00\x00\x00\x08acTL00000000sum." +
		"\x00\x00\x00\x02fcTL00sum.\x00\x00\x00\x05fdAT00000sum."))
	f.Add([]byte("RIFF\x40\x00\x00\x00WEBPVP8X\x0a\x00\x00\x00\x02\x00\x00\x00\x01\x00\x00\x01\x00\x00" +
		"ANMF\x14\x00\x00\x00\x00\x00\x00\x00\x00\x00\x01\x00\x00\x01\x00\x00\x20\x00\x00\x00ALPH"))
	f.Fuzz(func(t *testing.T, data []byte) {
		a, err := animation.Parse(data, webp.Decode)
		if a == nil || err != nil || max(a.Bounds.Dx(), a.Bounds.Dy()) > 500 {
			return
		}
		if canvas, err := a.Frame(a.Index(a.Duration() - 1)); err == nil {
			assert.Equal(t, a.Bounds, canvas.Bounds())
		}
	})
}
