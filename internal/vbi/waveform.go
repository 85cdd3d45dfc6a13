package vbi

import (
	"math"
	"sync"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

const us = standard.Microsecond

// waveform is how a service sends a line of symbols, each high or low.
type waveform struct {
	start   standard.Seconds // of the first symbol
	period  standard.Seconds // of each
	symbols int
	high    standard.Volts
	// known holds the symbols that are the same on every line, as 0 and 1; the rest of
	// its characters are for the others.
	known string
	// Either each edge is shaped, or each symbol is a pulse with a limited spectrum.
	edge  dsp.Edge
	pulse func() (*dsp.Resampler, error)
	// bandwidth is what the sample rate has to carry.
	bandwidth standard.Hertz
}

// A pulse is drawn from a train of impulses, with so many points for each symbol and
// so many symbols of room at each end.
const oversampling, pulseReach = 3, 5

// raisedCosine returns the pulse that crosses zero at the middle of every other symbol,
// and has nothing above (1 + rollOff) times half the symbol rate.
func raisedCosine(rollOff float64) func() (*dsp.Resampler, error) {
	return sync.OnceValues(func() (*dsp.Resampler, error) {
		const half = 0.5 / oversampling
		top := half * (1 + rollOff)
		response := func(f float64) complex128 {
			x := min(max((f/half-1+rollOff)/(2*rollOff), 0), 1)
			return complex(oversampling*(1+math.Cos(math.Pi*x))/2, 0)
		}
		return dsp.NewResampler(dsp.Filter{Pass: top, Stop: top + 0.01, Tolerance: 0.006, Response: response})
	})
}

func (w *waveform) end() standard.Seconds { return w.start + standard.Seconds(w.symbols)*w.period }

// word is the symbols of a line, in the order of sending.
type word []bool

// append adds the lowest bits of a value, the least first.
func (w word) append(value uint, bits int) word {
	for i := range bits {
		w = append(w, value>>i&1 == 1)
	}
	return w
}

// appendText adds symbols that are written as 0 and 1.
func (w word) appendText(symbols string) word {
	for _, c := range symbols {
		w = append(w, c == '1')
	}
	return w
}

// value undoes append.
func (w word) value(first, bits int) (value uint) {
	for i, high := range w[first:][:bits] {
		if high {
			value |= 1 << i
		}
	}
	return value
}

// drawEdges adds the symbols from first on.
func (w *waveform) drawEdges(dst []float32, t dsp.Timebase, symbols word, first int) {
	at := func(i int) float64 { return float64(w.start) + float64(i)*float64(w.period) }
	for end := first; first < len(symbols); first = end {
		for end < len(symbols) && symbols[end] == symbols[first] {
			end++
		}
		if symbols[first] {
			w.edge.Add(dst, t, at(first), at(end), float32(w.high))
		}
	}
}

// buffers lends working space to the goroutines that draw.
var buffers = sync.Pool{New: func() any { return new([]float32) }}

// drawPulses needs a pulse that has been designed without error.
func (w *waveform) drawPulses(dst []float32, t dsp.Timebase, symbols word) {
	pulse, _ := w.pulse()
	dst, t = t.Window(dst, float64(w.start-pulseReach*w.period), float64(w.end()+pulseReach*w.period))
	lead := pulseReach*oversampling + pulse.Reach() + oversampling
	n := len(symbols)*oversampling + 2*lead

	buffer, _ := buffers.Get().(*[]float32)
	defer buffers.Put(buffer)
	*buffer = append((*buffer)[:0], make([]float32, n+len(dst))...)
	impulses, shaped := (*buffer)[:n], (*buffer)[n:]
	for i, high := range symbols {
		if high {
			impulses[lead+i*oversampling] = 1
		}
	}
	step := float64(w.period) / oversampling
	start := float64(w.start+w.period/2) - float64(lead)*step
	pulse.Resample(shaped, impulses, t.Within(dsp.Timebase{Start: start, Step: step}))
	dsp.AddScaled(dst, shaped, float32(w.high))
}
