package main

import (
	"math"
	"math/rand/v2"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/separation/wiener"
	"github.com/cvbsgen/cvbsgen/standard"
)

// noiseInChroma is the share of noise that is counted as chroma. Noise has to go one way or the
// other, and with this share neither luma nor chroma has more of it than from the line comb.
const noiseInChroma = 0.28

// studio encodes clips, each through its own choice of filters and faults. It works at twice
// the pixel clock, so that the upper sideband is cut off and not folded.
type studio struct {
	std      standard.Standard
	geometry wiener.Geometry
	pictures *gallery
	graphics float64 // their share of the clips
	random   *rand.Rand
	mixer    dsp.Mixer

	lumaFilter              *dsp.Resampler
	chromaFilters, channels []*dsp.Resampler
	hisses                  [2][]float32 // white, and of the standard's bandwidth

	clip                  clip
	chromaFilter, channel *dsp.Resampler
	firstLine, parity     int
	phase, drift, jitter  float64 // in cycles; cycles a field; pixels
	hiss                  []float32
	noise                 float32 // in volts
	measuredNoise         float32 // its variance, as a receiver might find it
}

// encoded is a line, and the truth about it.
type encoded struct {
	composite, chroma [wiener.Width]float32
	carrier           dsp.Tone
	vSwitch           int
}

func newStudio(std standard.Standard, pictures *gallery, graphics float64) *studio {
	s := &studio{std: std, pictures: pictures, graphics: graphics, random: rand.New(rand.NewPCG(0, 1))}
	s.geometry, _ = wiener.GeometryOf(std)
	s.clip.interpolator, s.lumaFilter = dsp.NewInterpolator(12, 1), dsp.NewInterpolator(8, 1)
	clock := std.Raster.Grid.Clock.Hertz()
	for _, width := range []standard.Hertz{1, 1, 1, 1, 0.95, 1.2, 0.7, 0.45} {
		s.chromaFilters = append(s.chromaFilters, chromaFilter(std.QAM.Filter, width, clock))
	}
	for _, top := range []standard.Hertz{clock / 2, clock / 2, clock / 2, clock * 0.45, std.Raster.Bandwidth * 1.1} {
		s.channels = append(s.channels, dsp.NewInterpolator(10, float64(clock/top)))
	}
	white := make([]float32, 1<<16)
	for i := range white {
		white[i] = float32(s.random.NormFloat64())
	}
	s.hisses = [2][]float32{white, make([]float32, len(white))}
	dsp.NewInterpolator(10, float64(clock/2/std.Raster.Bandwidth)).Resample(s.hisses[1], white, dsp.Timebase{Step: 1})
	return s
}

// chromaFilter returns the standard's filter, made wider or narrower.
func chromaFilter(mask standard.Mask, width, clock standard.Hertz) *dsp.Resampler {
	filter, err := dsp.NewResampler(dsp.Filter{
		Response: func(f float64) complex128 { return complex(mask.Gain(standard.Hertz(f)*clock/width), 0) },
		Pass:     0.3, Stop: 0.7, Tolerance: 1e-3,
	})
	if err != nil {
		panic(err) // nothing here comes from the user
	}
	return filter
}

// next moves on to another clip.
func (s *studio) next() {
	r := s.random
	s.clip.choose(r, s.pictures.choose(r, s.graphics), s.pictures.choose(r, s.graphics))
	s.chromaFilter, s.channel = s.chromaFilters[r.IntN(len(s.chromaFilters))], s.channels[r.IntN(len(s.channels))]
	s.firstLine, s.parity, s.phase, s.hiss = r.IntN(4), r.IntN(2), r.Float64(), s.hisses[r.IntN(2)]
	s.drift, s.jitter, s.noise = 0, 0, 0
	if r.IntN(3) == 0 {
		s.noise = float32(logUniform(r, 0.0005, 0.07))
		s.drift, s.jitter = float64(r.IntN(2))*0.01*r.NormFloat64(), float64(r.IntN(2))*logUniform(r, 0.005, 0.1)
	}
	s.measuredNoise = s.noise * s.noise * float32(logUniform(r, 0.3, 2))
}

// parityOf says whether field t has the even rows or the odd ones.
func (s *studio) parityOf(t int) int { return (s.parity + t) % 2 }

// encode sets dst to line y of field t.
func (s *studio) encode(dst *encoded, t, y int) {
	var source row
	rowNumber := 2*y + s.parityOf(t)
	s.clip.draw(&source, t, rowNumber)
	// The spot scans two rows in a line, and the whole raster in a field.
	number := s.firstLine + (t*s.std.Raster.Lines+rowNumber-s.parity)/2
	late := s.jitter * s.random.NormFloat64()
	frequency := float64(s.geometry.Carrier)
	phase := s.phase + float64(number)*float64(s.geometry.LineCycles) + s.drift*float64(t)
	dst.carrier = dsp.Tone{Phase: phase + frequency*(spare+late), Frequency: frequency}
	dst.vSwitch = s.std.QAM.VSwitch[number%len(s.std.QAM.VSwitch)]

	var luma, u, v, chroma [2 * rowWidth]float32
	doubled, swing := dsp.Timebase{Step: 0.5}, float32(s.std.Levels.White-s.std.Levels.Black)
	s.lumaFilter.Resample(luma[:], source[0][:], doubled)
	s.chromaFilter.ResamplePair([2][]float32{u[:], v[:]}, [2][]float32{source[1][:], source[2][:]}, doubled)
	dsp.Scale(v[:], v[:], float32(dst.vSwitch), 0)
	s.mixer.Modulate(chroma[:], u[:], v[:], dsp.Tone{Phase: phase, Frequency: frequency / 2})
	s.channel.ResamplePair([2][]float32{dst.composite[:], dst.chroma[:]}, [2][]float32{luma[:], chroma[:]},
		dsp.Timebase{Start: 2 * (spare + late), Step: 2})

	hiss := s.hiss[s.random.IntN(len(s.hiss)-wiener.Width):]
	dsp.Scale(dst.chroma[:], dst.chroma[:], swing, 0)
	dsp.Scale(dst.composite[:], dst.composite[:], swing, float32(s.std.Levels.Black))
	dsp.AddScaled(dst.composite[:], dst.chroma[:], 1)
	dsp.AddScaled(dst.composite[:], hiss, s.noise)
	dsp.AddScaled(dst.chroma[:], hiss, noiseInChroma*s.noise)
}

// The eye, like a mean of decibels, forgives more error in a busy clip than in a plain one. So
// the fit lessens the mean of each clip's rms error, down to one that is too small to see.
const root, invisible = 0.5, 1e-7 // volts²

func cost(squaredError float64) float64 { return math.Pow(squaredError+invisible, root) }

func costSlope(squaredError float64) float64 {
	return root * cost(squaredError) / (squaredError + invisible)
}

// decibels returns the PSNR, against 0.7 V, that has a cost.
func decibels(cost float64) float64 { return 20*math.Log10(0.7) - 10*math.Log10(cost)/root }
