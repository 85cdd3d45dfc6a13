package testkit

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

// Samples reads a slice, in the manner of io.Reader.
type Samples []float32

func (s *Samples) Read(p []float32) (int, error) {
	if len(*s) == 0 {
		return 0, io.EOF
	}
	n := copy(p, *s)
	*s = (*s)[n:]
	return n, nil
}

// Reader returns a reader of x.
func Reader(x []float32) *Samples { return (*Samples)(&x) }

// Mapped returns f of every sample and its index.
func Mapped(x []float32, f func(i int, v float64) float64) []float32 {
	out := make([]float32, len(x))
	for i, v := range x {
		out[i] = float32(f(i, float64(v)))
	}
	return out
}

// Noisy returns x with white Gaussian noise, the same every time.
func Noisy(x []float32, rms float64) []float32 {
	random := rand.New(rand.NewPCG(1, 2))
	return Mapped(x, func(_ int, v float64) float64 { return v + rms*random.NormFloat64() })
}

// Bars holds R, G and B of the 100/0/75/0 bars.
var Bars = [8][3]float64{
	{1, 1, 1}, {0.75, 0.75, 0}, {0, 0.75, 0.75}, {0, 0.75, 0}, {0.75, 0, 0.75}, {0.75, 0, 0}, {0, 0, 0.75}, {0, 0, 0},
}

// HackTV returns 0.3 s of Bars from hacktv, in volts. It is stopped by closing its pipe.
func HackTV(t testing.TB, mode string, rate int, options ...string) []float32 {
	t.Helper()
	img := image.NewRGBA(image.Rect(0, 0, 1024, 768))
	for i := range 1024 * 768 {
		c := Bars[i%1024/128]
		img.Set(i%1024, i/1024, color.RGBA{uint8(255*c[0] + 0.5), uint8(255*c[1] + 0.5), uint8(255*c[2] + 0.5), 255})
	}
	var still bytes.Buffer
	require.NoError(t, png.Encode(&still, img))
	video := filepath.Join(t.TempDir(), "bars.mov")
	FFmpeg(t, "-loop", "1", "-i", File(t, "bars.png", still.Bytes()), "-t", "1", "-c:v", "qtrle", video)

	options = append(options, "-m", mode, "-s", strconv.Itoa(rate), "-t", "int16", "-o", "-", video)
	cmd := Command(t, "hacktv", options...)
	pipe, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	data := make([]byte, 2*(rate*3/10))
	_, err = io.ReadFull(pipe, data)
	require.NoError(t, pipe.Close())
	ended := cmd.Wait()
	require.NoError(t, err, fmt.Sprint("hacktv ended with ", ended))

	volts := make([]float32, len(data)/2)
	for i := range volts {
		volts[i] = float32(int16(data[2*i])|int16(data[2*i+1])<<8) / 32767
	}
	return volts
}
