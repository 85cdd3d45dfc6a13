package capture

import (
	"errors"
	"io"
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/receiver/tuner"
	"github.com/cvbsgen/cvbsgen/standard"
)

// IQ describes a modulated signal.
type IQ struct {
	// Options has no System where neither the user nor the file names one.
	tuner.Options
	// Centre is the frequency at the middle of the band, or 0.
	Centre standard.Hertz
	// Carried is the standard that the signal is stated or likely to have.
	Carried standard.Standard
}

// describeIQ merges the options with the file's metadata.
func (s *Signal) describeIQ(opts Options) error {
	m := s.file.Metadata
	if s.Channels != 2 || m != nil && !m.Complex() {
		return errors.New("it is not one pair of I and Q; leave out the broadcast system, or the complex type")
	}
	if opts.Channel > 0 || opts.SumYC || opts.Levels != "" {
		return errors.New("it is I/Q, which has no channels or level scale to choose; leave those out")
	}
	opts = opts.With(m)
	s.IQ = &IQ{
		Options: tuner.Options{System: opts.System, Offset: opts.Offset, Swapped: opts.Swapped},
		Centre:  s.file.Centre, Carried: opts.Standard,
	}
	if opts.Standard.Name == "" && opts.System != nil {
		s.IQ.Carried, _ = standard.Lookup(opts.System.Usual) // the table names only standards that exist
	}
	s.IQ.Levels = s.IQ.Carried.Levels
	return nil
}

func (s *Signal) tune() (err error) {
	s.Tuner, err = tuner.New(pairs{s}, s.Rate, s.IQ.Options)
	if err == nil {
		s.Rate, s.Samples = s.Tuner.Rate(), s.Tuner.Length(s.Samples)
	}
	return err
}

// pairs reads I and Q, interleaved.
type pairs struct{ *Signal }

func (s pairs) Read(p []float32) (int, error) {
	n, err := s.fetch(len(p) / 2)
	kind, scale := s.kind, s.scales[0]
	if kind == pcm.S8 { // the commonest I/Q, which as u8 has a vector kernel
		for i := range s.bytes[:2*n] {
			s.bytes[i] ^= 0x80
		}
		kind, scale.ZeroCode = pcm.U8, scale.ZeroCode+0x80
	}
	pcm.Unpack(p[:2*n], s.bytes, kind.Bytes, kind, scale)
	return 2 * n, err
}

func isSound(c container.Channel) bool { return c.Name == container.Sound }

// HasSound reports whether Listen would find what is surely sound. The other channel of
// two may be anything, unless the file is from a sound card.
func (s *Signal) HasSound() bool {
	const fastestCard = 768 * standard.Kilohertz
	switch m := s.file.Metadata; {
	case s.Tuner != nil:
		return s.Tuner.HasSound()
	case m != nil:
		return slices.ContainsFunc(m.Channels, isSound)
	default:
		return s.IQ == nil && s.Channels == 2 && !s.sumYC && s.Rate.Hertz() <= fastestCard
	}
}

// Listen returns the track that receives the sound as the video is read. The sound comes from
// the sound carrier, or from the other channel of two. Call it before the first Read.
func (s *Signal) Listen() (*tuner.Track, error) {
	track := new(tuner.Track)
	if s.Tuner != nil {
		return track, s.Tuner.Listen(track)
	}
	s.soundChannel = -1
	if m := s.file.Metadata; m != nil {
		s.soundChannel = slices.IndexFunc(m.Channels, isSound)
	} else if s.Channels == 2 && !s.sumYC {
		s.soundChannel = 2 - s.Channel
		s.scales[s.soundChannel] = s.kind.FullScale()
	}
	if s.soundChannel < 0 {
		return nil, errors.New("it is baseband video with no channel of sound; leave the sound out")
	}
	s.feedSound = track.Feed(s.Rate.Hertz())
	return track, nil
}

// passSound feeds the track with the sound of the samples that have been fetched.
func (s *Signal) passSound(n int, err error) {
	s.other = slices.Grow(s.other[:0], n)[:n]
	if n > 0 {
		s.unpack(s.other, s.soundChannel)
	}
	s.feedSound(s.other, errors.Is(err, io.EOF))
}
