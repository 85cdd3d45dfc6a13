package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/separation/wiener"
	"github.com/cvbsgen/cvbsgen/standard"
)

// fitNetwork descends the gradient, with fresh clips at every step.
func fitNetwork(std standard.Standard, pictures *gallery, steps int) *wiener.Network {
	const clipsAStep, reports, graphics = 6, 5, 0.15
	s := newStudio(std, pictures, graphics)
	network := wiener.NewNetwork(s.geometry)
	network.Randomise(s.random)
	learner, descent := wiener.NewLearner(network), newAdam(slices.Clone(network.Parameters))
	composite, chroma := newExample(), newExample()
	gradient := make([]float32, len(network.Parameters))
	var total, clips float64
	for step := 1; step <= steps; step++ {
		network.SetStandardised(descent.parameters)
		clear(gradient)
		for range clipsAStep {
			s.makeExample(composite, chroma)
			squaredError := learner.Learn(composite, chroma)
			dsp.AddScaled(gradient, learner.Gradient, float32(costSlope(squaredError)))
			total, clips = total+cost(squaredError), clips+1
		}
		descent.step(gradient, stride(float64(step)/float64(steps)))
		if step%max(steps/reports, 1) == 0 {
			fmt.Printf("%s: %.2f dB at step %d\n", std.Name, decibels(total/clips), step)
			total, clips = 0, 0
		}
	}
	network.SetStandardised(descent.parameters)
	return network
}

func newExample() (fields []*wiener.Field) {
	for range wiener.Fields {
		fields = append(fields, wiener.NewField(wiener.ExampleLines))
	}
	return fields
}

// makeExample encodes the next clip.
func (s *studio) makeExample(composite, chroma []*wiener.Field) {
	s.next()
	var line encoded
	for t := range composite {
		composite[t].Reset(s.parityOf(t), s.measuredNoise)
		chroma[t].Reset(s.parityOf(t), 0)
		for y := range wiener.ExampleLines {
			s.encode(&line, t, y)
			composite[t].SetLine(y, line.composite[:], line.carrier.Phase)
			chroma[t].SetLine(y, line.chroma[:], line.carrier.Phase)
		}
	}
}

// stride rises quickly at first, and dies away by the end.
func stride(progress float64) float64 {
	const longest, rise = 0.008, 0.03
	return longest * min(progress/rise, 1) * (1 + math.Cos(math.Pi*progress)) / 2
}

// adam is the descent of Kingma and Ba (2015).
type adam struct {
	parameters    []float32
	mean, squares []float64
	steps         float64
	usual         float64 // the length of a gradient
}

func newAdam(parameters []float32) *adam {
	n := len(parameters)
	return &adam{parameters: parameters, mean: make([]float64, n), squares: make([]float64, n)}
}

// step takes no gradient for much longer than usual, since one odd clip would undo a hundred.
func (a *adam) step(gradient []float32, stride float64) {
	const meanMemory, squareMemory, longest = 0.9, 0.99, 2
	const decay = 0.01 // small weights behave better on pictures that are unlike any here
	var length float64
	for _, g := range gradient {
		length += float64(g) * float64(g)
	}
	if length = math.Sqrt(length); a.steps == 0 {
		a.usual = length
	}
	shortened := min(longest*a.usual/length, 1)
	a.usual += (1 - meanMemory) * (shortened*length - a.usual)
	a.steps++
	stride *= math.Sqrt(1-math.Pow(squareMemory, a.steps)) / (1 - math.Pow(meanMemory, a.steps))
	for i := range gradient {
		g := shortened * float64(gradient[i])
		a.mean[i] += (1 - meanMemory) * (g - a.mean[i])
		a.squares[i] += (1 - squareMemory) * (g*g - a.squares[i])
		direction := a.mean[i] / (math.Sqrt(a.squares[i]) + 1e-12)
		a.parameters[i] -= float32(stride * (direction + decay*float64(a.parameters[i])))
	}
}
