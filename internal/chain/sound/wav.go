package sound

import (
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/standard"
)

// HighestRate is the most that a sound file or a sound card has.
const HighestRate = 384 * standard.Kilohertz

// lobes is the length of the filters that change the rate of sound.
const lobes = 16

// wav is a WAV file, brought to Rate.
type wav struct {
	io.Closer
	tape   samples.Buffer
	step   samples.Ratio // the file's samples in one of ours
	filter *dsp.Resampler
	length int64
}

func newWAV(file *container.Reader) (recording, error) {
	if rate := file.Rate.Hertz(); rate < standard.Kilohertz || rate > HighestRate {
		return nil, errors.Join(fmt.Errorf("its rate of %v is not that of sound; give 1 kHz to %v", rate, HighestRate), file.Close())
	}
	w := &wav{Closer: file, tape: samples.NewBuffer(&mixDown{Reader: file}), step: samples.NewRatio(file.Rate.Rat(), big.NewRat(Rate, 1))}
	w.filter = dsp.NewInterpolator(lobes, w.step.Float())
	w.length = int64(float64(file.Size/int64(file.Type.Bytes*file.Channels))/w.step.Float() + 0.5)
	return w, nil
}

func (w *wav) Len() (int64, bool) { return w.length, true }

func (w *wav) ReadAt(dst []float32, first int64) error {
	clear(dst)
	reach := w.filter.Reach() + 1
	for i := range min(int64(len(dst)), w.length-first) {
		whole, fraction := w.step.Times(first + i)
		w.tape.Release(whole - int64(reach))
		dst[i] = float32(w.filter.At(w.tape.Slice(whole-int64(reach), 2*reach+1), float64(reach)+fraction))
	}
	if err := w.tape.Err(); !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

// mixDown reads the mean of a file's channels.
type mixDown struct {
	*container.Reader
	bytes   []byte
	channel []float32
}

func (m *mixDown) Read(p []float32) (int, error) {
	const most = 1 << 14
	stride := m.Type.Bytes * m.Channels
	size := min(len(p), most) * stride
	m.bytes = slices.Grow(m.bytes[:0], size)[:size]
	n, err := io.ReadFull(m.Reader, m.bytes)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = io.EOF
	}
	p = p[:n/stride]
	clear(p)
	m.channel = append(m.channel[:0], p...)
	for c := range m.Channels {
		pcm.Unpack(m.channel, m.bytes[c*m.Type.Bytes:], stride, m.Type, m.Type.FullScale())
		dsp.AddScaled(p, m.channel, 1/float32(m.Channels))
	}
	return len(p), err
}
