package wiener

import (
	"bytes"
	"embed"
	"encoding/binary"
	"io/fs"

	"github.com/cvbsgen/cvbsgen/internal/separation/lanes"
)

// A pair is a bin of the spectrum across and down, and its mirror. The network
// takes the power of both at each temporal frequency, and gives a gain for each.
const (
	pairs  = (binsAcross - firstBin) * binsDown / 2
	ends   = 2 * Fields // the network's inputs, and its outputs
	hidden = 48
)

// widths holds the number of values before and after each layer.
var widths = [...]int{ends, hidden, hidden, ends}

// quiet is a power that counts as none, in volts². It is below the noise of a 10-bit converter.
const quiet = 1e-8

// Network is a perceptron that estimates log₂(L/C) from the logarithms of the powers. All
// pairs share its weights, and each has its own biases, which know where in the spectrum it lies.
type Network struct {
	Geometry
	// Parameters holds all the weights and biases. The layers are views of it.
	Parameters []float32
	layers     [len(widths) - 1]layer
}

type layer struct {
	lanes.Matrix
	biases []float32
}

func (l *layer) bias(pair int) []float32 { return l.biases[pair*l.Rows:][:l.Rows] }

// NewNetwork returns a network whose parameters are all zero.
func NewNetwork(g Geometry) *Network {
	n, size := &Network{Geometry: g}, 0
	for i := range n.layers {
		size += widths[i+1] * (widths[i] + pairs)
	}
	n.Parameters = make([]float32, size)
	rest := n.Parameters
	take := func(count int) (part []float32) {
		part, rest = rest[:count], rest[count:]
		return part
	}
	for i := range n.layers {
		rows, columns := widths[i+1], widths[i]
		weights := lanes.Matrix{Rows: rows, Columns: columns, Weights: take(rows * columns)}
		n.layers[i] = layer{weights, take(rows * pairs)}
	}
	return n
}

// activations holds the values before and after each layer.
type activations [len(widths)][hidden]lanes.Vector

// estimate fills in the rest of a from its inputs, and returns the outputs.
func (n *Network) estimate(a *activations, pair int) []lanes.Vector {
	for i := range n.layers {
		l, floor := &n.layers[i], float32(0)
		if i == len(n.layers)-1 {
			floor = lanes.Unbounded
		}
		l.Affine(lanes.Dense(a[i+1][:]), lanes.Dense(a[i][:]), l.bias(pair), floor)
	}
	return a[len(n.layers)][:ends]
}

// fitted holds a file for each geometry, which scripts/fit-weights writes.
//
//go:embed weights
var fitted embed.FS

// MarshalBinary returns the network's file: its Geometry and its Parameters, little-endian.
func (n *Network) MarshalBinary() ([]byte, error) {
	file, err := binary.Append(nil, binary.LittleEndian, n.Geometry)
	if err != nil {
		return nil, err
	}
	return binary.Append(file, binary.LittleEndian, n.Parameters)
}

// Fitted returns the network for a geometry, or nil if none has been fitted.
func Fitted(g Geometry) *Network {
	names, _ := fs.Glob(fitted, "weights/*.bin") // only a pattern can be wrong
	for _, name := range names {
		data, _ := fitted.ReadFile(name) // a file that is missing or short matches nothing
		file, n := bytes.NewReader(data), NewNetwork(g)
		if binary.Read(file, binary.LittleEndian, &n.Geometry) == nil && g.Like(n.Geometry) &&
			binary.Read(file, binary.LittleEndian, n.Parameters) == nil {
			return n
		}
	}
	return nil
}
