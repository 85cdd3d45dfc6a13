package wiener

import (
	"math"
	"math/rand/v2"

	"github.com/cvbsgen/cvbsgen/internal/separation/lanes"
)

// ExampleLines is the number of lines in a field of an example: one row of tiles.
const ExampleLines = tileLines

// Learner finds how a network's error depends on its parameters, by back-propagation.
// Each goroutine needs its own.
type Learner struct {
	// Gradient has the layout of the network's Parameters.
	Gradient []float32

	network, gradient *Network
	composite, chroma *strip
	transposes        [len(widths) - 1]lanes.Matrix

	slopes     activations // of the error, against each layer's sums
	weightRows [len(widths) - 1][hidden]lanes.Vector
	asWeights  lanes.Matrix
}

// NewLearner returns a learner for a network, which may change between examples.
func NewLearner(n *Network) *Learner {
	gradient := NewNetwork(n.Geometry)
	return &Learner{
		Gradient: gradient.Parameters, network: n, gradient: gradient,
		composite: newStrip(), chroma: newStrip(), asWeights: lanes.NewMatrix(hidden, lanes.Count),
	}
}

// The logarithms of a picture's powers lie about a middle, with a spread.
const middle, spread = -15, 4

// Randomise gives a network the weights from which fitting starts (He and others, 2015).
// They are for inputs that have been standardised: see Learner.Standardised.
func (n *Network) Randomise(random *rand.Rand) {
	for _, l := range n.layers {
		for i := range l.Weights {
			l.Weights[i] = float32(random.NormFloat64() / math.Sqrt(float64(l.Columns)))
		}
	}
}

// SetStandardised sets the parameters from those of a network whose inputs have a mean near 0
// and a spread near 1. Gradient descent needs that, and the filter need not pay for it.
func (n *Network) SetStandardised(parameters []float32) {
	copy(n.Parameters, parameters)
	first := n.layers[0]
	for i := range first.Weights {
		first.Weights[i] /= spread
		for pair := range pairs {
			first.bias(pair)[i/first.Columns] -= middle * first.Weights[i]
		}
	}
}

// Learn takes the fields of an example, and of its true chroma. It returns the mean square error,
// and sets Gradient to its slope against the standardised parameters.
func (l *Learner) Learn(composite, chroma []*Field) float64 {
	clear(l.Gradient)
	clear(l.weightRows[:])
	for i, layer := range l.network.layers {
		l.transposes[i] = layer.Transposed()
	}
	l.composite.moveTo(composite, 1)
	l.chroma.moveTo(chroma, 1)
	var squares float64
	number := 0
	eachMirror(l.network.Geometry, func(bins []int) {
		l.chroma.load(bins)
		for q := range l.composite.load(bins) {
			squares += l.compare(l.composite.pair(bins, q), l.chroma.pair(bins, q), number)
			l.propagate(number)
			number++
		}
	})
	for i, layer := range l.gradient.layers {
		for row := range layer.Rows {
			copy(layer.Weights[row*layer.Columns:][:layer.Columns], l.weightRows[i][row][:])
		}
	}
	return squares * perSample
}

// perSample makes a mean of the squares of an example.
const perSample = 1.0 / (lanes.Count * hopPixels * hopLines * Hop)

// importance is the weight of the error in each field. The ends of a tile count for
// a little, because they are all that the first and the last field of a scene have.
func importance(t int) float32 { return 0.12 + trust(t) }

// compare returns the squared error of a pair, and sets its slope against the network's outputs.
func (l *Learner) compare(pair, truth [2]*series, number int) (squares float64) {
	s := l.composite
	ratios := s.analyse(l.network, pair, number)
	s.synthesise(pair, ratios)
	for i, miss := range pair {
		for k := range miss {
			weight, sum := importance(k%Fields), float32(0)
			for lane, want := range &truth[i][k] {
				d := miss[k][lane] - want
				miss[k][lane], sum = weight*d, sum+d*d
			}
			squares += float64(weight * sum)
		}
		var spectrum series
		inTime.Multiply(lanes.Dense(spectrum[:]), lanes.Dense(miss[:]))
		for k := range Fields {
			kept, slope := &s.spectra[i], &l.slopes[len(widths)-1][i*Fields+k]
			for lane, ratio := range &ratios[i*Fields+k] {
				along := spectrum[k][lane]*kept[k][lane] + spectrum[Fields+k][lane]*kept[Fields+k][lane]
				slope[lane] = 2 * perSample * math.Ln2 * (lanes.Gain(ratio) - 1) * along
			}
		}
	}
	return squares
}

// propagate takes the slopes back through the layers, and adds to the gradient of each.
func (l *Learner) propagate(pair int) {
	for i := len(l.transposes) - 1; i >= 0; i-- {
		layer, inputs, slopes := &l.gradient.layers[i], l.composite.values[i][:widths[i]], l.slopes[i+1][:widths[i+1]]
		// The sum over the lanes is a product too, with lanes and inputs changing places.
		var turned [lanes.Count]lanes.Vector
		for k := range inputs {
			for lane, x := range &inputs[k] {
				if i == 0 {
					x = (x - middle) / spread
				}
				turned[lane][k] = x
			}
		}
		for k := range slopes {
			copy(l.asWeights.Weights[k*lanes.Count:], slopes[k][:])
			layer.bias(pair)[k] = sum(&slopes[k])
		}
		l.asWeights.Rows = len(slopes)
		l.asWeights.Accumulate(lanes.Dense(l.weightRows[i][:]), lanes.Dense(turned[:]))
		if i > 0 {
			l.transposes[i].Multiply(lanes.Dense(l.slopes[i][:]), lanes.Dense(slopes))
			dropInactive(l.slopes[i][:], inputs)
		}
	}
}

func sum(v *lanes.Vector) (total float32) {
	for _, x := range v {
		total += x
	}
	return total
}

// dropInactive clears the slope of each value that its layer has held at 0. It does so
// without a branch, which would be mispredicted half of the time.
func dropInactive(slopes, values []lanes.Vector) {
	for k := range values {
		for lane, x := range &values[k] {
			active := uint32(-int32(math.Float32bits(x)) >> 31)
			slopes[k][lane] = math.Float32frombits(math.Float32bits(slopes[k][lane]) & active)
		}
	}
}
