//go:build portaudio

package device

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"
	"unsafe"

	"github.com/gordonklaus/portaudio"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

// audioWrite is the length of a write, which cannot be interrupted.
const audioWrite standard.Seconds = 0.01

// initAudio returns the outputs, and leaves the call of Terminate to its caller.
func initAudio() (outputs []*portaudio.DeviceInfo, err error) {
	_ = os.Setenv("JACK_NO_START_SERVER", "1") // looking for cards should start no sound server
	if err := portaudio.Initialize(); err != nil {
		return nil, fmt.Errorf("PortAudio cannot start (%w).\nCheck that another program can play sound", err)
	}
	all, err := portaudio.Devices()
	if err != nil {
		return nil, errors.Join(err, portaudio.Terminate())
	}
	for _, card := range all {
		if card.MaxOutputChannels > 0 {
			outputs = append(outputs, card)
		}
	}
	return outputs, nil
}

func findAudio() (found []Found, err error) {
	outputs, err := initAudio()
	if err != nil {
		return nil, err
	}
	for _, card := range outputs {
		rate := standard.Hertz(card.DefaultSampleRate)
		found = append(found, Found{card.Name, fmt.Sprintf("%s output, %v by default", card.HostApi.Name, rate)})
	}
	return found, portaudio.Terminate()
}

// chooseCard takes a whole name, or a part of only one.
func chooseCard(outputs []*portaudio.DeviceInfo, name string) (*portaudio.DeviceInfo, error) {
	if len(outputs) == 0 {
		return nil, errors.New("no sound card was found.\n" +
			"Plug one in, and check that you may use it: on Linux that takes the group audio")
	}
	if name == "" {
		if card, err := portaudio.DefaultOutputDevice(); err == nil {
			return card, nil
		}
		return outputs[0], nil
	}
	var like []*portaudio.DeviceInfo
	for _, card := range outputs {
		if card.Name == name {
			return card, nil
		}
		if strings.Contains(strings.ToLower(card.Name), strings.ToLower(name)) {
			like = append(like, card)
		}
	}
	if len(like) != 1 {
		return nil, fmt.Errorf("%d free sound cards have %q in their names.\nName one; see cvbsgen list devices",
			len(like), name)
	}
	return like[0], nil
}

// audio writes to a blocking stream, which passes the samples on unchanged.
type audio struct {
	stream *portaudio.Stream
	buffer []byte // the stream's own, as bytes
}

func openAudio(r Request) (*Device, error) {
	outputs, err := initAudio()
	if err != nil {
		return nil, err
	}
	d, err := openCard(outputs, r)
	if err != nil {
		_ = portaudio.Terminate() // it closes any stream, and the first error says more
	}
	return d, err
}

func openCard(outputs []*portaudio.DeviceInfo, r Request) (*Device, error) {
	card, err := chooseCard(outputs, r.Address)
	if err != nil {
		return nil, err
	}
	a := new(audio)
	d := &Device{
		Format: newFormat(r.Rate, cmp.Or(r.Type, pcm.S16), r.Channels),
		Name:   fmt.Sprintf("the sound card %q", card.Name),
		driver: a,
	}
	d.link = link{ample: true, remedy: "Name the card itself and not a sound server, or try another card"}
	if r.Rate.Hertz() <= audioMaxRate {
		err = a.open(card, d.Format)
	}
	if a.stream == nil && (err == nil || errors.Is(err, portaudio.InvalidSampleRate)) {
		d.Rate = standard.NewRate(int64(card.DefaultSampleRate), 1)
		err = a.open(card, d.Format)
	}
	if err != nil {
		return nil, fmt.Errorf("%s cannot be opened (%w).\nClose any other program that is using it, or choose another",
			d.Name, err)
	}
	if d.Rate, err = grantedRate(d.Rate, a.stream.Info().SampleRate); err != nil {
		return nil, err
	}
	d.prefill = d.samples(a.latency() + audioWrite)
	return d, nil
}

func (a *audio) open(card *portaudio.DeviceInfo, f Format) (err error) {
	// The buffer's Go type tells the binding the sample format.
	var typed any
	switch n := f.samples(audioWrite) * f.Channels; f.Type {
	case pcm.S24:
		typed, a.buffer = newSamples[portaudio.Int24](n)
	case pcm.S32:
		typed, a.buffer = newSamples[int32](n)
	case pcm.F32:
		typed, a.buffer = newSamples[float32](n)
	default:
		typed, a.buffer = newSamples[int16](n)
	}
	a.stream, err = portaudio.OpenStream(portaudio.StreamParameters{
		Output: portaudio.StreamDeviceParameters{
			Device: card, Channels: f.Channels, Latency: card.DefaultHighOutputLatency,
		},
		SampleRate: float64(f.Rate.Hertz()), Flags: portaudio.DitherOff,
	}, typed)
	return err
}

func newSamples[T any](n int) (*[]T, []byte) {
	samples := make([]T, n)
	return &samples, unsafe.Slice((*byte)(unsafe.Pointer(&samples[0])), n*int(unsafe.Sizeof(samples[0])))
}

func (a *audio) latency() standard.Seconds {
	return standard.Seconds(a.stream.Info().OutputLatency.Seconds())
}

// play follows the signal with silence, since on ALSA a stop drops what is queued.
func (a *audio) play(q *queue) error {
	if err := a.stream.Start(); err != nil {
		return fmt.Errorf("could not start (%w)", err)
	}
	tail := newTail(q, int(2*a.latency()/audioWrite)+2)
	for !closed(tail.out) && !closed(q.stopped) {
		tail.follow(q.read(a.buffer))
		switch err := a.stream.Write(); {
		case errors.Is(err, portaudio.OutputUnderflowed):
			q.reported.Add(1) // of an earlier gap; these samples were taken
		case err != nil:
			return fmt.Errorf("%w (%w)", errLost, err)
		}
	}
	return nil
}

func (a *audio) close() error {
	if err := cmp.Or(a.stream.Close(), portaudio.Terminate()); err != nil {
		return fmt.Errorf("could not close (%w)", err)
	}
	return nil
}
