package qualify

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// fair is the PSNR, in decibels, that a perfect decoder must exceed.
const fair = 45

var everyScene = flag.Bool("every-scene", false, "score the perfect decoders in every scene, and not just the hardest")

// hardScenes returns the zone plate, which loses most by misplacement, and the card, which has the hardest edges.
func hardScenes() []scene {
	return slices.DeleteFunc(slices.Clone(scenes), func(sc scene) bool {
		return !*everyScene && sc.name != "cross-colour" && sc.name != card
	})
}

func assertFair(t *testing.T, sceneName string, score *Score, faults []string) {
	t.Helper()
	t.Logf("%s: %.1f dB, %.1f dB", sceneName, score.LumaPSNR, score.ChromaPSNR)
	assert.Greater(t, score.LumaPSNR, float64(fair), "luma of %s: %+v", sceneName, *score)
	assert.Greater(t, score.ChromaPSNR, float64(fair), "chroma of %s", sceneName)
	assert.Greater(t, score.SSIM, 0.99, sceneName)
	assert.Empty(t, faults, sceneName)
}

func TestAPerfectDecoderScoresOver45dBOnAnyGrid(t *testing.T) {
	scaled := func(by float64) func(int) float64 {
		return func(row int) float64 { return (float64(row)+0.5)/by - 0.5 }
	}
	apart := func(row int) float64 { return 132.25 + 4.5*float64(row%2) }
	for name, g := range map[string]grid{
		"4fsc PAL, subcarrier-locked":         subcarrierLocked,
		"4fsc PAL, as stored, all the raster": {"pal", 1135, 626, pal4fsc, palStored(0.5, 0), below(44)},
		"4fsc PAL, line-locked":               {"pal", 922, 576, 1135 * 15625, from(185), nil},
		"4fsc NTSC, padded":                   {"ntsc", 760, 488, ntsc4fsc, from(134 + 57.0/90), below(5)},
		"13.5 MHz, cropped, between pixels":   {"pal", 656, 530, clock601, from(160.5), below(-23)},
		"13.5 MHz, fields offset":             {"pal", 720, 576, clock601, apart, nil},
		"square PAL":                          {"pal", 768, 576, 14.75e6, from(155.3), nil},
		"square NTSC":                         {"ntsc", 640, 480, 135e6 / 11, from(118.2), nil},
		"square NTSC, by adding rows":         {"ntsc", 720, 540, clock601, from(122), scaled(540.0 / 480)},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for _, sc := range hardScenes() {
				score, faults := scoredOn(t, g, sc.name, flawless)
				assertFair(t, sc.name, score, faults)
			}
		})
	}
}

// The zone plate loses most by misplacement, and the sweep fits in the most wrong places.
func TestAnySlantAndShiftIsFound(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	within := func(most float64) float64 { return most * (2*random.Float64() - 1) }
	for i := range 4 {
		rate, slant, stagger, first := 17e6+within(3e6), within(7), within(7), 9.8e-6+within(1e-6)
		start := func(row int) float64 { return first*rate - slant*float64(row)/576 - stagger*float64(row%2) }
		sceneName := []string{"cross-colour", "resolution"}[i%2]
		score, faults := scoredOn(t, grid{"pal", int(53e-6 * rate), 576, rate, start, nil}, sceneName, flawless)
		assertFair(t, sceneName, score, faults)
		assert.InDeltaSlice(t, []float64{(132/clock601 - first) * rate, slant, stagger},
			[]float64{score.Left, score.Slant, score.FieldShiftX}, 0.011)
		assert.InDelta(t, rate/clock601, score.ScaleX, 0.0001)
	}
}

func TestAPerfectDecoderMayWriteRGB(t *testing.T) {
	t.Parallel()
	for _, sc := range hardScenes() {
		s := rendererOf(t, "pal", sc.name)
		score, faults := scored(t, s, FewestFrames, FewestFrames, func(n int) *frame {
			return frameOfImage(asRGB(subcarrierLocked.decode(trueFrame(t, s, n))))
		})
		assertFair(t, sc.name, score, faults)
	}
}

func TestRowsMayLieBetweenTheLines(t *testing.T) {
	t.Parallel()
	score, faults := scoredOn(t, grid{"pal", 720, 576, clock601, from(132), below(0.3)}, "cross-colour", flawless)
	assertFair(t, "cross-colour", score, faults)
	assert.InDelta(t, 0.3, score.Top, 0.011)
}

func TestALineDoublerLosesNothing(t *testing.T) {
	t.Parallel()
	doubled := grid{"pal-288p", 720, 576, clock601, from(132), func(row int) float64 { return float64(row / 2) }}
	for _, sceneName := range []string{"cross-colour", card} {
		score, faults := scoredOn(t, doubled, sceneName, flawless)
		assert.Empty(t, faults)
		assert.Equal(t, []float64{Perfect, Perfect}, []float64{score.LumaPSNR, score.ChromaPSNR}, sceneName)
	}
}

func TestADecoderMayWriteAPictureForEachField(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		grid
		firstRow int // of the first field: BT.601's 480 rows begin with line 23
		lost     int // fields, at the start
	}{{subcarrierLocked, 0, 0}, {subcarrierLocked, 0, 1}, {grid{"ntsc", 720, 480, clock601, from(122), nil}, 0, 1}} {
		for _, sceneName := range []string{"cross-colour", "motion"} {
			s := rendererOf(t, c.standard, sceneName)
			score, faults := scored(t, s, 4, 8, func(n int) *frame {
				n += c.lost
				field := c.grid
				field.height /= 2
				field.trueRow = func(row int) float64 { return float64(2*row + (n+c.firstRow)%2) }
				field.start = func(row int) float64 { return c.start(int(field.trueRow(row))) }
				return field.decode(trueFrame(t, s, n/2))
			})
			assertFair(t, sceneName, score, faults)
		}
	}
}

func TestADeinterlacedPictureIsComparedWithItsOwnField(t *testing.T) {
	t.Parallel()
	s := rendererOf(t, "pal", "motion")
	score, faults := scored(t, s, 4, 8, func(n int) *frame {
		shown, err := s.render(int64(n))
		require.NoError(t, err)
		return frameOf(shown, s.std.Raster.Grid)
	})
	assert.Empty(t, faults)
	assert.EqualValues(t, Perfect, score.LumaPSNR)
}

// eachRow changes the rows of some planes, given a function that reads the row as it was.
func eachRow(planes []int, change func(was func(x float64) float32, x float64, y int) float32) func(*frame) {
	return func(f *frame) {
		for _, i := range planes {
			p := f.planes[i]
			for y := range p.height {
				was := between(p.row(y), zeroCode[i])
				for x := range p.width {
					p.row(y)[x] = change(was, float64(x), y)
				}
			}
		}
	}
}

var lumaPlane, chromaPlanes = []int{0}, []int{1, 2}

func moved(planes []int, by func(x float64, y int) float64) func(*frame) {
	return eachRow(planes, func(was func(float64) float32, x float64, y int) float32 { return was(x - by(x, y)) })
}

func rowsFrom(planes []int, source func(y int) int) func(*frame) {
	return func(f *frame) {
		for _, i := range planes {
			was := f.planes[i]
			was.codes = slices.Clone(was.codes)
			for y := range was.height {
				copy(f.planes[i].row(y), was.row(source(y)))
			}
		}
	}
}

func turnedHue(f *frame) {
	sin, cos := math.Sincos(10 * math.Pi / 180)
	for i := range f.planes[1].codes {
		cb, cr := &f.planes[1].codes[i], &f.planes[2].codes[i]
		u, v := float64(*cb-128)/codesPerUnit[1], float64(*cr-128)/codesPerUnit[2]
		*cb, *cr = float32(128+codesPerUnit[1]*(u*cos-v*sin)), float32(128+codesPerUnit[2]*(u*sin+v*cos))
	}
}

func crossColour(f *frame) {
	for i := range f.planes[1].codes {
		f.planes[1].codes[i] += (f.planes[0].codes[2*i] - f.planes[0].codes[2*i+1]) / 8
	}
}

// plainPSNR compares some planes sample for sample, over the part that is scored.
func plainPSNR(s *renderer, spoilt *frame, planes []int) float64 {
	var squares, n float64
	inside := s.inside()
	for _, i := range planes {
		for y := inside.Min.Y; y < inside.Max.Y; y++ {
			for x := inside.Min.X >> min(i, 1); x < inside.Max.X>>min(i, 1); x++ {
				squares += math.Pow(float64(spoilt.planes[i].row(y)[x]-s.truth.planes[i].row(y)[x]), 2)
				n++
			}
		}
	}
	return 10 * math.Log10(255*255*n/squares)
}

// On a slanting grid each fault must cost what it costs on the true grid, with no registration at all.
func TestFaultsAreNotRegisteredAway(t *testing.T) {
	jitter := func(_ float64, y int) float64 { return 0.3 * rand.New(rand.NewPCG(uint64(y), 0)).NormFloat64() }
	zigzag := func(_ float64, y int) float64 { return 0.4*float64(y&2) - 0.4 }
	wobble := func(_ float64, y int) float64 { return 0.5 * math.Cos(2*math.Pi*float64(y)/48) }
	uneven := func(x float64, _ int) float64 { return 0.5 * math.Cos(2*math.Pi*x/90) }
	blur := func(was func(float64) float32, x float64, _ int) float32 { return (was(x-1) + 2*was(x) + was(x+1)) / 4 }
	dim := func(was func(float64) float32, x float64, _ int) float32 { return 16 + 0.9*(was(x)-16) }
	for name, c := range map[string]struct {
		scene  string
		planes []int
		spoil  func(*frame)
		fault  string
	}{
		"line jitter":          {"cross-colour", lumaPlane, moved(lumaPlane, jitter), ""},
		"zigzag in each field": {"resolution", lumaPlane, moved(lumaPlane, zigzag), ""},
		"wobble":               {"cross-colour", lumaPlane, moved(lumaPlane, wobble), ""},
		"uneven clock":         {"cross-colour", lumaPlane, moved(lumaPlane, uneven), ""},
		"blur":                 {"resolution", lumaPlane, eachRow(lumaPlane, blur), ""},
		"one field twice":      {"cross-colour", lumaPlane, rowsFrom(lumaPlane, func(y int) int { return y &^ 1 }), ""},
		"gain":                 {card, lumaPlane, eachRow(lumaPlane, dim), "black is at 0 % and white at 90 %"},
		"chroma delay":         {card, chromaPlanes, moved(chromaPlanes, func(float64, int) float64 { return 1 }), ""},
		"chroma a line low":    {card, chromaPlanes, rowsFrom(chromaPlanes, func(y int) int { return y - 2 }), ""},
		"cross-colour":         {"cross-colour", chromaPlanes, crossColour, ""},
		"hue":                  {"bars", chromaPlanes, turnedHue, `hue is turned by \+(9\.[89]|10\.[012])°`},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := rendererOf(t, "pal", c.scene)
			spoilt := trueFrame(t, s, 0)
			c.spoil(spoilt)
			want := plainPSNR(s, spoilt, c.planes)
			require.Less(t, want, float64(fair))
			score, faults := scoredOn(t, subcarrierLocked, c.scene, c.spoil)
			assert.InDelta(t, want, []float64{score.LumaPSNR, score.ChromaPSNR}[c.planes[0]], 0.2)
			assert.Regexp(t, "^"+c.fault+"$", strings.Join(faults, "; "))
		})
	}
}

func TestNeitherAnEchoNorJitterIsTakenForASlant(t *testing.T) {
	t.Parallel()
	echo := func(was func(float64) float32, x float64, _ int) float32 { return (was(x) + 0.6*was(x-13)) / 1.6 }
	jitter := func(_ float64, y int) float64 { return 3 * rand.New(rand.NewPCG(uint64(y), 0)).NormFloat64() }
	for _, spoil := range []func(*frame){eachRow(lumaPlane, echo), moved(lumaPlane, jitter)} {
		score, _ := scoredOn(t, grid{"pal", 720, 576, clock601, from(132), nil}, card, spoil)
		assert.InDeltaSlice(t, []float64{0, 0}, []float64{score.Slant, score.FieldShiftX}, 0.5)
	}
}

func TestAPictureThatMovesBetweenFramesIsNotFollowed(t *testing.T) {
	t.Parallel()
	s := rendererOf(t, "pal", "cross-colour")
	score, _ := scored(t, s, 6, 6, func(n int) *frame {
		return grid{"pal", 720, 576, clock601, from(132 + 0.5*float64(n)), nil}.decode(s.truth)
	})
	assert.Less(t, score.LumaPSNR, 25.0)
}

func TestWithoutInterlaceAlternateRowsAreNoFields(t *testing.T) {
	t.Parallel()
	zigzag := func(row int) float64 { return 132 + float64(row%2) }
	score, _ := scoredOn(t, grid{"pal-288p", 720, 288, clock601, zigzag, nil}, "resolution", flawless)
	assert.Zero(t, score.FieldShiftX)
	assert.Less(t, score.LumaPSNR, 25.0)
}

func TestWhatNoGridExplainsIsMeasuredAndNamed(t *testing.T) {
	oddLower := func(rows int) func(int) float64 {
		return func(row int) float64 { return float64(row - rows*(row%2)) }
	}
	for fault, c := range map[string]struct {
		start   func(int) float64
		trueRow func(int) float64
		drop    int
	}{
		"the fields are swapped":       {from(132), func(row int) float64 { return float64(row ^ 1) }, -2},
		"each is on the rows of the":   {from(132.5), oddLower(2), 2},
		"one field is 3 lines too low": {from(132), oddLower(-6), -6},
		"the picture slants by 12.0":   {func(row int) float64 { return 126 + 12*float64(row)/576 }, nil, 0},
		"the fields are 10.0 pixels":   {func(row int) float64 { return 127 + 10*float64(row%2) }, nil, 0},
	} {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			for _, sceneName := range []string{"cross-colour", "bars"} {
				score, faults := scoredOn(t, grid{"pal", 720, 576, clock601, c.start, c.trueRow}, sceneName, flawless)
				require.Len(t, faults, 1, sceneName)
				assert.Contains(t, faults[0], fault)
				assert.Equal(t, c.drop, score.FieldShiftY)
				assertFair(t, sceneName, score, nil)
			}
		})
	}
}
