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

// newResampler returns a resampler for sound.
func newResampler(step samples.Ratio) samples.Resampler {
	const lobes = 16
	return samples.NewResampler(dsp.NewInterpolator(lobes, step.Float()), step)
}

// wav is a WAV file, brought to Rate.
type wav struct {
	io.Closer
	buffer    samples.Buffer
	resampler samples.Resampler
	length    int64
}

func newWAV(file *container.Reader) (recording, error) {
	if rate := file.Rate.Hertz(); rate < standard.Kilohertz || rate > HighestRate {
		err := fmt.Errorf("its rate of %v is not a sound rate; give 1 kHz to %v", rate, HighestRate)
		return nil, errors.Join(err, file.Close())
	}
	step := samples.NewRatio(file.Rate.Rat(), big.NewRat(Rate, 1))
	stored := file.Size / int64(file.Type.Bytes*file.Channels)
	return &wav{
		Closer:    file,
		buffer:    samples.NewBuffer(&mixDown{Reader: file}),
		resampler: newResampler(step),
		length:    int64(float64(stored)/step.Float() + 0.5),
	}, nil
}

func (w *wav) Len() (int64, bool) { return w.length, true }

// ReadAt makes each sample on its own, so that none depends on where a read begins.
func (w *wav) ReadAt(dst []float32, first int64) error {
	clear(dst)
	for i := range min(int64(len(dst)), w.length-first) {
		from, to := w.resampler.Input(first+i, first+i)
		w.buffer.Release(from)
		w.resampler.Fill(dst[i:i+1], first+i, w.buffer.Slice(from, int(to-from)), from)
	}
	if err := w.buffer.Err(); !errors.Is(err, io.EOF) {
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
