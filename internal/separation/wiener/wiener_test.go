package wiener

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/standard"
)

func geometryOf(t *testing.T, name string) Geometry {
	std, err := standard.Lookup(name)
	require.NoError(t, err)
	g, ok := GeometryOf(std)
	require.True(t, ok, name)
	return g
}

// lineCycles undoes the rounding to float32, which comes to 3° in a frame of PAL.
func lineCycles(g Geometry) float64 { return math.Round(1e4*float64(g.LineCycles)) / 1e4 }

// fieldsOf returns a tile's length of fields. signal is given the number of a line in the order of the scan.
func fieldsOf(g Geometry, lines int, signal func(t, number, row, x int) float64) (fields []*Field) {
	for t := range Fields {
		f := NewField(lines)
		f.Reset(t%2, 0)
		for y := range lines {
			row := 2*y + t%2
			number := (t*int(g.Lines) + row) / 2
			samples := make([]float32, Width)
			for x := range samples {
				samples[x] = float32(signal(t, number, row, x))
			}
			f.SetLine(y, samples, float64(number)*lineCycles(g))
		}
		fields = append(fields, f)
	}
	return fields
}

// rmsMiss compares the chroma of all the fields with a signal, away from the ends of the lines.
func rmsMiss(g Geometry, fields []*Field, lines int, want func(t, number, row, x int) float64) float64 {
	var squares, count float64
	got := make([]float32, Width)
	for t, f := range fields {
		for y := range lines {
			f.Chroma(got, y)
			for x, row := Margin, 2*y+t%2; x < Width-Margin; x++ {
				squares, count = squares+math.Pow(float64(got[x])-want(t, (t*int(g.Lines)+row)/2, row, x), 2), count+1
			}
		}
	}
	return math.Sqrt(squares / count)
}

func TestWithEveryGainAtOneTheTransformGivesBackItsInput(t *testing.T) {
	g := geometryOf(t, "pal")
	n := NewNetwork(g)
	for i := range n.layers[len(n.layers)-1].biases {
		n.layers[len(n.layers)-1].biases[i] = -30
	}
	// Nothing of it is in the lowest bin, and it is unlike from line to line.
	signal := func(_, number, _, x int) float64 {
		return math.Sin(float64(number*number) + float64(x)*(2+math.Sin(float64(number))))
	}
	fields := fieldsOf(g, 13, signal)
	NewFilter(n, 2).Separate(fields, 0)
	assert.Less(t, rmsMiss(g, fields, 13, signal), 0.01, "what the window leaks into that bin")
	assert.Greater(t, rmsMiss(g, fields, 13, func(_, _, _, _ int) float64 { return 0 }), 0.7)
}

// The signal is the textbook's Y + U sin ωt ± V cos ωt. Its luma is a zone plate that passes through the carrier.
func TestAStillPictureIsSeparatedAsByAFrameComb(t *testing.T) {
	for _, name := range []string{"pal", "pal-m", "pal-n", "ntsc", "ntsc-j"} {
		g := geometryOf(t, name)
		chroma := func(_, number, row, x int) float64 {
			cycles := float64(number)*lineCycles(g) + float64(x)*float64(g.Carrier)
			sin, cos := math.Sincos(2 * math.Pi * cycles)
			if g.VSwitch == 2 && number%2 == 1 {
				cos = -cos
			}
			return 0.1*math.Sin(float64(x)/3+float64(row))*sin + 0.1*math.Cos(float64(x*row)/200)*cos
		}
		fields := fieldsOf(g, 16, func(t, number, row, x int) float64 {
			return 0.35 + 0.2*math.Cos(float64(x*x)/500+float64(row*row)/21) + chroma(t, number, row, x)
		})
		NewFilter(Fitted(g), 1).Separate(fields, 0)
		assert.Less(t, rmsMiss(g, fields, 16, chroma), 0.0015, "%s: volts, of 0.07", name)
	}
}

func TestEachInterlacedStandardHasItsNetwork(t *testing.T) {
	var found []string
	for _, std := range standard.All() {
		if g, ok := GeometryOf(std); ok {
			n := Fitted(g)
			require.NotNil(t, n, std.Name)
			assert.Equal(t, g, n.Geometry)
			// The carrier is on a bin, which is its own mirror.
			bin := int(tileWidth * g.Carrier)
			assert.InDelta(t, float64(bin)+0.5, tileWidth*g.Carrier, 0.03)
			assert.Equal(t, []int{bin + 1, bin, bin - 5}, []int{g.mirror(bin - 1), g.mirror(bin), g.mirror(bin + 5)})
			found = append(found, std.Name)
			g.LineCycles += 0.25 / float32(g.Lines) // a quarter of a cycle in a frame
			assert.Nil(t, Fitted(g), std.Name)
		}
	}
	assert.ElementsMatch(t, []string{"pal", "pal-m", "pal-n", "pal-60", "ntsc", "ntsc-j", "ntsc-443"}, found)
}

func TestTheGradientIsTheSlopeOfTheError(t *testing.T) {
	g, random := geometryOf(t, "ntsc"), rand.New(rand.NewPCG(1, 2))
	noise := func(_, _, _, _ int) float64 { return 0.01 * random.NormFloat64() }
	composite, chroma := fieldsOf(g, ExampleLines, noise), fieldsOf(g, ExampleLines, noise)
	n := NewNetwork(g)
	n.Randomise(random)
	start, learner := slices.Clone(n.Parameters), NewLearner(n)
	n.SetStandardised(start)
	learner.Learn(composite, chroma)
	gradient := slices.Clone(learner.Gradient)

	// Each layer's weights, and then its biases, take a step along their part of the gradient.
	first := 0
	for _, l := range n.layers {
		for _, count := range []int{len(l.Weights), len(l.biases)} {
			var length float64
			for _, slope := range gradient[first:][:count] {
				length = math.Hypot(length, float64(slope))
			}
			errorAt := func(step float64) float64 {
				moved := slices.Clone(start)
				for i := first; i < first+count; i++ {
					moved[i] += float32(step / length * float64(gradient[i]))
				}
				n.SetStandardised(moved)
				return learner.Learn(composite, chroma)
			}
			const step = 0.02
			assert.InEpsilon(t, length, (errorAt(step)-errorAt(-step))/(2*step), 0.1, "parameters from %d", first)
			first += count
		}
	}
}
