package decoder_test

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/internal/chain"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/internal/testkit/shot"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// leaves returns the dead leaves of image statistics: discs of every size, which hide one another as things
// in a photograph do. Each has some grain. The weights have been fitted to nothing like it.
func leaves(grid standard.Grid, seed uint64) *picture.Frame {
	f, random := picture.NewFrame(grid), rand.New(rand.NewPCG(seed, 0))
	for i := range 1500 {
		radius := 400 / math.Sqrt(float64(i)+0.1)
		middleX, middleY := random.Float64()*float64(f.Width), random.Float64()*float64(f.Height)
		luma, grain := 0.25+0.5*random.Float32(), 0.12*random.Float32()
		u, v := 0.2*(random.Float32()-0.5), 0.2*(random.Float32()-0.5)
		for y := max(int(middleY-radius), 0); y < min(int(middleY+radius), f.Height); y++ {
			half := math.Sqrt(max(radius*radius-math.Pow(float64(y)-middleY, 2), 0))
			for x, row := max(int(middleX-half), 0), f.Slice(y); x < min(int(middleX+half), f.Width); x++ {
				row.Y[x], row.U[x/2], row.V[x/2] = luma+grain*(random.Float32()-0.5), u, v
			}
		}
	}
	for _, plane := range [][]float32{f.Y, f.U, f.V} { // a camera's lens
		for i := len(plane) - 1; i > 0; i-- {
			plane[i] = (plane[i] + plane[i-1]) / 2
		}
	}
	return f
}

func flat(grid standard.Grid, luma float32) *picture.Frame {
	f := picture.NewFrame(grid)
	for i := range f.Y {
		f.Y[i] = luma
	}
	return f
}

// film holds the picture of each field.
type film []*picture.Frame

func (f film) Field(n int64) (picture.Picture, error) { return f[min(int(n), len(f)-1)], nil }

func filmOf(frames int, at func(field int64) *picture.Frame) (f film) {
	for n := range int64(2 * frames) {
		f = append(f, at(n))
	}
	return f
}

func stillFilm(frames int, f *picture.Frame) film { return slices.Repeat(film{f}, 2*frames) }

// screening is a film as a signal.
type screening struct {
	film
	std     standard.Standard
	samples []float32
	rate    int
}

func (f film) encode(t *testing.T, std standard.Standard, rate int, impairments ...string) screening {
	c := chain.Config{Standard: std}
	c.Rate, c.Frames = hertz(rate), int64(len(f)/2)
	require.NoError(t, c.Impair(0, impairments...))
	signal, err := chain.New(c, f)
	require.NoError(t, err)
	x := make([]float32, signal.Len()+1)
	var n int
	for err == nil {
		var more int
		more, err = signal.Read(x[n:])
		n += more
	}
	require.ErrorIs(t, err, io.EOF)
	return screening{f, std, x[:n], rate}
}

func combOf(std standard.Standard) decoder.Method {
	if len(std.QAM.VSwitch) > 1 {
		return decoder.Adaptive
	}
	return decoder.Comb
}

// psnr returns the luma and chroma PSNR of each frame, and the warnings.
func (s screening) psnr(t *testing.T, method decoder.Method) (scores [][2]float64, warnings string) {
	const side, end = 24, 12
	got := decode(t, s.samples, s.rate, decoder.Options{Standard: &s.std, Method: method})
	require.Len(t, got.frames, len(s.film)/2)
	for n, f := range got.frames {
		var luma, chroma, count float32
		for y := end; y < f.Height-end; y++ {
			a, b := f.Slice(y), s.film[2*n+(y+s.std.Raster.Fields[0].TopRow)%2].Slice(y)
			for x := side; x < f.Width-side; x++ {
				dy, du, dv := 219*(a.Y[x]-b.Y[x]), 257*(a.U[x/2]-b.U[x/2]), 182*(a.V[x/2]-b.V[x/2])
				luma, chroma, count = luma+dy*dy, chroma+(du*du+dv*dv)/2, count+1
			}
		}
		decibels := func(squares float32) float64 { return 10 * math.Log10(float64(255*255*count/squares)) }
		scores = append(scores, [2]float64{decibels(luma), decibels(chroma)})
	}
	return scores, got.warnings
}

// assertGain checks that 3-D beats the line comb by so many decibels in every frame, and returns its warnings.
func (s screening) assertGain(t *testing.T, luma, chroma float64) string {
	t.Helper()
	ours, warnings := s.psnr(t, decoder.ThreeD)
	comb, _ := s.psnr(t, combOf(s.std))
	least := [2]float64{math.Inf(1), math.Inf(1)}
	for n := range ours {
		least = [2]float64{min(least[0], ours[n][0]-comb[n][0]), min(least[1], ours[n][1]-comb[n][1])}
	}
	t.Logf("least gain: %.1f dB, from %.1f", least, comb[0])
	assert.GreaterOrEqual(t, least[0], luma, "luma: %.1f against %.1f", ours, comb)
	assert.GreaterOrEqual(t, least[1], chroma, "chroma: %.1f against %.1f", ours, comb)
	return warnings
}

const rate601 = 13_500_000

func TestThreeDBeatsTheCombFromTheFirstFrameToTheLast(t *testing.T) {
	for name, rate := range map[string]int{
		"pal": 17_734_475, "pal-m": 11_000_000, "pal-n": rate601, "pal-60": 16_000_000,
		"ntsc": 14_318_182, "ntsc-j": 28_636_364, "ntsc-443": rate601,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			std := lookup(t, name)
			pan := shot.Shot{Background: leaves(std.Raster.Grid, 1), Pan: [2]float64{0.7, 0.3}}
			// Five frames end between two tiles.
			assert.Empty(t, filmOf(5, pan.At).encode(t, std, rate).assertGain(t, 1, 0))
		})
	}
}

func forBothSystems(t *testing.T, name string, test func(t *testing.T, std standard.Standard, grid standard.Grid)) {
	for _, system := range []string{"pal", "ntsc"} {
		t.Run(name+"/"+system, func(t *testing.T) {
			t.Parallel()
			std := lookup(t, system)
			test(t, std, std.Raster.Grid)
		})
	}
}

func TestThreeDOnWhatMovesAndWhatDoesNot(t *testing.T) {
	forBothSystems(t, "still", func(t *testing.T, std standard.Standard, grid standard.Grid) {
		stillFilm(4, leaves(grid, 1)).encode(t, std, rate601).assertGain(t, 12, 4)
	})
	forBothSystems(t, "tilt", func(t *testing.T, std standard.Standard, grid standard.Grid) {
		tilt := shot.Shot{Background: leaves(grid, 1), Pan: [2]float64{0, 0.6}}
		filmOf(4, tilt.At).encode(t, std, rate601).assertGain(t, 1, 1)
	})
	forBothSystems(t, "object", func(t *testing.T, std standard.Standard, grid standard.Grid) {
		object := shot.Shot{Background: leaves(grid, 1), Object: leaves(grid, 2), Travel: [2]float64{6, 1}}
		filmOf(4, object.At).encode(t, std, rate601).assertGain(t, 5, 2)
	})
}

// worstError returns the largest error of Y, U or V in the rows of a field, where the truth is a plain grey.
func (s screening) worstError(got *picture.Frame, field int, grey func(x, y int) bool) (worst float32) {
	for y := 12 + (field+s.std.Raster.Fields[0].TopRow)%2; y < got.Height-12; y += 2 {
		a, b := got.Slice(y), s.film[field].Slice(y)
		for x := 24; x < got.Width-24; x++ {
			if grey(x, y) {
				worst = max(worst, a.Y[x]-b.Y[x], b.Y[x]-a.Y[x], a.U[x/2], -a.U[x/2], a.V[x/2], -a.V[x/2])
			}
		}
	}
	return worst
}

func TestThreeDLeavesNoGhosts(t *testing.T) {
	forBothSystems(t, "of a scene beyond a cut", func(t *testing.T, std standard.Standard, grid standard.Grid) {
		// The cut is within a frame, and the scene after it begins with a second field.
		detail := leaves(grid, 1)
		s := slices.Concat(stillFilm(5, flat(grid, 0.5))[:9], stillFilm(5, detail)[:9]).encode(t, std, rate601)
		got := decode(t, s.samples, s.rate, decoder.Options{Method: decoder.ThreeD})
		everywhere := func(_, _ int) bool { return true }
		for field := range 9 {
			assert.Less(t, s.worstError(got.frames[field/2], field, everywhere), float32(0.5/219))
		}
		scores, _ := s.psnr(t, decoder.ThreeD)
		assert.Greater(t, scores[4][0], scores[8][0], "the field after the cut is no worse than later ones")
	})
	forBothSystems(t, "of what blinks", func(t *testing.T, std standard.Standard, grid standard.Grid) {
		// Four white boxes blink at different rates, on black.
		s := filmOf(5, func(n int64) *picture.Frame {
			f := flat(grid, 0)
			for i := range f.Y {
				if x, y := i%f.Width, i/f.Width; y/40 == 3 && x%160 >= 100 && x < 640 && n>>(x/160)&1 == 1 {
					f.Y[i] = 1
				}
			}
			return f
		}).encode(t, std, rate601)
		got := decode(t, s.samples, s.rate, decoder.Options{Method: decoder.ThreeD})
		for field := range s.film {
			inside := func(x, _ int) bool { return x%160 > 108 && x%160 < 152 }
			assert.Less(t, s.worstError(got.frames[field/2], field, inside), float32(0.02), field)
		}
	})
}

func TestThreeDIsNeverMuchWorseThanTheComb(t *testing.T) {
	for impairment, warning := range map[string]string{
		"vhs": "does not keep in step", "noise=16dB": "does not keep in step", "noise=26dB": "", "noise=36dB": "",
		"colour-under,jitter=10ns": "", "dropouts=2000": "",
	} {
		forBothSystems(t, impairment, func(t *testing.T, std standard.Standard, grid standard.Grid) {
			pan := shot.Shot{Background: leaves(grid, 1), Pan: [2]float64{4, 1}}
			warnings := filmOf(4, pan.At).encode(t, std, rate601, impairment).assertGain(t, -0.3, -0.3)
			if assert.Contains(t, warnings, warning); warning == "" {
				assert.Empty(t, warnings)
			}
		})
	}
	forBothSystems(t, "noise on a plain picture", func(t *testing.T, std standard.Standard, grid standard.Grid) {
		stillFilm(4, flat(grid, 0.5)).encode(t, std, rate601, "noise=28dB").assertGain(t, 0, 0)
	})
	forBothSystems(t, "a cut in every frame", func(t *testing.T, std standard.Standard, grid standard.Grid) {
		pictures := []*picture.Frame{leaves(grid, 1), leaves(grid, 2), leaves(grid, 3)}
		s := filmOf(5, func(n int64) *picture.Frame { return pictures[n/2%3] }).encode(t, std, rate601)
		assert.Contains(t, s.assertGain(t, -0.1, -0.1), "no four frames of one scene")
	})
	forBothSystems(t, "a free-running crystal", func(t *testing.T, std standard.Standard, grid standard.Grid) {
		fast, qam := std, *std.QAM
		qam.Subcarrier = standard.Subcarrier{Frequency: hertz(int(qam.Subcarrier.Frequency.Hertz()) + 6)}
		fast.QAM = &qam
		s := stillFilm(5, leaves(grid, 1)).encode(t, fast, rate601)
		s.std = std
		assert.Contains(t, s.assertGain(t, -0.1, -0.1), "does not keep in step")
	})
}

func TestThreeDLeavesAConsoleToTheComb(t *testing.T) {
	for name, method := range map[string]decoder.Method{"nes": decoder.Comb, "pal-288p": decoder.Adaptive} {
		x := generate(t, name, "bars", rate601, 9)
		got := decode(t, x, rate601, decoder.Options{Method: decoder.ThreeD})
		want := decode(t, x, rate601, decoder.Options{Method: method})
		assert.Contains(t, got.warnings, "decoded in 2-D", name)
		require.Len(t, got.frames, len(want.frames))
		assert.InDelta(t, barError(want.last(), 4), barError(got.last(), 4), 0.1, name)
	}
}

// The fields come to OnField no earlier than in any other method, so that data stays with its frame.
func TestThreeDKeepsTheFramesTheirOrderAndTheirTimes(t *testing.T) {
	whole := generate(t, "pal", "testcard", rate601, 12)
	const frame = 864 * 625
	// It begins and ends in mid-field, and has a splice and a loss of sync.
	x := slices.Concat(whole[frame/4:5*frame], whole[6*frame:len(whole)-frame/3])
	clear(x[9*frame : 9*frame+frame/2])
	broken := errors.New("the disk has gone")
	history := func(method decoder.Method, jobs int) (events []string, luma []float32) {
		d, err := decoder.New(&failing{testkit.Reader(x), broken}, hertz(rate601), decoder.Options{
			Method: method, Jobs: jobs, KeepTime: true,
			OnField: func(f decoder.Field) { events = append(events, fmt.Sprint(f.Span())) },
		})
		require.NoError(t, err)
		for {
			f, err := d.Next()
			if err != nil {
				require.ErrorIs(t, err, broken)
				return events, luma
			}
			events, luma = append(events, "frame "+fmt.Sprint(d.Span())), append(luma, f.Y...)
		}
	}
	want, _ := history(decoder.Adaptive, 1)
	got, luma := history(decoder.ThreeD, 1)
	assert.Equal(t, want, got)
	_, again := history(decoder.ThreeD, 3)
	assert.True(t, slices.Equal(luma, again), "jobs change the pictures")
}

// failing ends with an error.
type failing struct {
	signal interface{ Read([]float32) (int, error) }
	err    error
}

func (f *failing) Read(x []float32) (int, error) {
	n, err := f.signal.Read(x)
	if err != nil {
		err = f.err
	}
	return n, err
}

// With an error of phase θ, the average of two lines has the true hue, and cos θ of the saturation.
func TestThreeDShowsNoHanoverBars(t *testing.T) {
	const degrees = 12
	book := testkit.TextbookPAL()
	book.ChromaPhase = degrees
	got := decode(t, book.Samples(rate601, 4), rate601, decoder.Options{Method: decoder.ThreeD})
	for _, row := range []int{100, 102} {
		for bar := 1; bar < 7; bar++ {
			want := picture.RGB(testkit.Bars[bar][0], testkit.Bars[bar][1], testkit.Bars[bar][2])
			c, kept := barColour(got.frames[1], bar, row, row+1, 1), math.Cos(degrees*math.Pi/180)
			assert.InDeltaSlice(t, []float64{want.Y, kept * want.U, kept * want.V}, []float64{c.Y, c.U, c.V}, 0.003)
		}
	}
}

// stripes changes to the opposite hue every few rows, with no change of luma to tell a comb of it.
func stripes(grid standard.Grid, rows int, hue float64) *picture.Frame {
	f := flat(grid, 0.5)
	for i := range f.U {
		sin, cos := math.Sincos(hue + math.Pi*float64(i/(f.Width/2)/rows))
		f.U[i], f.V[i] = float32(0.2*cos), float32(0.2*sin)
	}
	return f
}

// A notch is perfect here, since the picture has no detail across.
func TestTheCombsTakeStripesOfColourForColour(t *testing.T) {
	forBothSystems(t, "stripes", func(t *testing.T, std standard.Standard, grid standard.Grid) {
		notch := decoder.Notch
		if combOf(std) == decoder.Adaptive {
			notch = decoder.DelayLine
		}
		for _, c := range []struct {
			rows int
			hue  float64
		}{{4, 0.8}, {4, 0}, {4, 2}, {5, 0.8}, {6, 2.4}, {8, 1.6}} {
			s := stillFilm(1, stripes(grid, c.rows, c.hue)).encode(t, std, rate601)
			got, _ := s.psnr(t, combOf(std))
			want, _ := s.psnr(t, notch)
			t.Logf("%v: %.1f, and %.1f with the notch", c, got[0], want[0])
			assert.Greater(t, got[0][0], 55.0, "luma of %v", c)
			assert.Greater(t, got[0][1], min(want[0][1]-0.1, 55), "chroma of %v", c)
		}
	})
}
