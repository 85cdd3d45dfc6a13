package cvbsgen

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/internal/file/capture"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/receiver/tuner"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/standard"
)

// OpenOptions describes a file, and overrules its header and its name. The zero
// OpenOptions suits any file but one of raw samples.
type OpenOptions struct {
	Standard standard.Standard
	Rate     standard.Rate
	// Type is a raw file's sample type, such as "u8", "int16" or "cs8".
	Type string
	// Levels is "volts", "full" or "digital". The last two need the Standard.
	Levels string
	// Bits says that the codes lie at the bottom of the samples, in so many bits, as a converter's do.
	Bits int

	// Variable chooses a signal by its name, in a simulator's file or a table.
	Variable string
	// Channel counts from 1; 0 finds the first that holds video.
	Channel int
	// SumYC adds the chroma in the second channel to the luma in the first.
	SumYC bool
	// Start is how much of the signal to pass over.
	Start standard.Seconds
	// IgnoreLength reads a truncated file as far as it goes.
	IgnoreLength bool

	// System is the broadcast system of I/Q. Offset is roughly where its vision carrier
	// lies, and Swapped is whether I and Q are exchanged. Each is recognised if it is left out.
	System  string
	Offset  *standard.Hertz
	Swapped *bool
	// Untuned gives I and Q themselves, and not the video on them.
	Untuned bool

	// Stdin is read for the path "-"; nil means os.Stdin.
	Stdin io.Reader
	// Warn, if set, is told of each guess.
	Warn func(error)
}

// file is an open file, and how it was opened.
type file struct {
	*capture.Signal
	path string
	opts OpenOptions
}

// Open opens a WAV, FLAC, SigMF, TBC or raw file, or that of an oscilloscope or a simulator, as one
// channel of composite video. I/Q is tuned and demodulated. The caller closes the signal.
func Open(path string, opts OpenOptions) (*Signal, error) {
	said, err := opts.resolve(path)
	if err != nil {
		return nil, err
	}
	f := &file{path: path, opts: opts}
	if f.Signal, err = capture.Open(said); err != nil {
		return nil, opts.explain(path, err)
	}
	d := description{
		name: nameOf(path), rate: f.Rate, length: f.Samples, channels: 1, calibrated: f.Calibrated,
		tuner: f.Tuner, file: f,
	}
	if f.IQ != nil && f.Tuner == nil {
		d.channels = 2
	}
	if opts.Standard.Name != "" {
		d.standard = &opts.Standard
	}
	s := newSignal(d, f, f.Close, opts.Warn)
	for _, guess := range f.guesses() {
		s.warn(fmt.Errorf("%s: %w", nameOf(path), guess))
	}
	if f.IQ == nil && (opts.Offset != nil || opts.Swapped != nil) {
		option := "offset"
		if opts.Offset == nil {
			option = "swap-iq"
		}
		err := setting.Invalidf("%s does not say that it is I/Q", nameOf(path))
		return nil, errors.Join(setting.SystemOrLeave.For(err, option), s.Close())
	}
	return s, nil
}

func nameOf(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

func (o OpenOptions) resolve(path string) (said capture.Options, err error) {
	said = capture.Options{
		Input: container.Input{
			Path: path, Stdin: orStdin(o.Stdin), IgnoreLength: o.IgnoreLength,
			Rate: o.Rate, Bits: o.Bits, Variable: o.Variable,
		},
		Standard: o.Standard, Channel: o.Channel, SumYC: o.SumYC, Start: o.Start,
		Offset: o.Offset, Swapped: o.Swapped, Untuned: o.Untuned,
	}
	var typeErr, levelsErr error
	said.Type, said.Complex, typeErr = container.ChooseType(o.Type)
	said.Levels, levelsErr = container.ChooseLevels(o.Levels)
	switch {
	case o.Channel < 0 || o.Channel > 0 && o.SumYC:
		err = setting.Invalidf("channels count from 1, and one conflicts with their sum.\nGive only one of the two")
	case !(o.Start >= 0):
		err = setting.Invalidf("the start is %g s.\nGive 0 or more", o.Start)
	case cmp.Or(said.Levels, pcm.Volts) != pcm.Volts && o.Standard.Name == "":
		err = setting.NameStandard.For(setting.Invalidf("the level scale %s depends on the standard", said.Levels))
	case o.System != "":
		said.System, err = setting.Choose("system", o.System, rf.Systems)
	}
	return said, cmp.Or(typeErr, levelsErr, container.CheckBits(o.Bits), err)
}

// explain adds the file's name, any guesses that may be the cause, and a remedy.
func (o OpenOptions) explain(path string, err error) error {
	name := nameOf(path)
	if failure, ok := errors.AsType[*capture.Error](err); ok && len(failure.Notes) > 0 {
		name += " (" + strings.Join(failure.Notes, "; ") + ")"
	}
	switch err = fmt.Errorf("%s: %w", name, err); {
	case errors.Is(err, capture.ErrNoTimes):
		return setting.GiveRate.For(setting.Invalid(err))
	case errors.Is(err, ErrNoRate) && (o.Type != "" || container.ReadName(path).Type != pcm.Type{}):
		return setting.GiveRate.For(setting.Invalid(err))
	case errors.Is(err, ErrNoRate):
		return setting.GiveRateType.For(setting.Invalid(err))
	case errors.Is(err, tuner.ErrNoSystem):
		return setting.NameSystem.For(setting.Invalid(err))
	}
	return err
}

// guesses says what has been taken for granted.
func (f *file) guesses() (all []error) {
	for _, note := range f.Notes() {
		all = append(all, errors.New(note))
	}
	if f.Recognised {
		all = append(all, errors.New("its samples are I/Q"))
	}
	if f.Tuner != nil && f.Tuner.Swapped && f.opts.Swapped == nil {
		all = append(all, errors.New("its I and Q are swapped, and have been put right"))
	}
	if f.Tuner != nil && f.IQ.System == nil {
		all = append(all, setting.OtherSystem.For(fmt.Errorf("it looks like system %v", f.Tuner.System)))
	}
	if f.Chosen {
		all = append(all, setting.OtherChannel.For(fmt.Errorf("reading channel %d of %d", f.Channel, f.Channels)))
	}
	return all
}

// FileInfo is what is known of the file that a signal comes from.
type FileInfo struct {
	// Rate is the file's own. A tuner may give video at a multiple of it.
	Rate standard.Rate
	// Black is the black level as a fraction of white, for decoder.Options; nil if the file does not give it.
	Black *float64
	// HasSound is set if there is a sound carrier, or a channel that is surely sound.
	HasSound bool

	// The rest is for I/Q, and is zero where it is not known. System is the broadcast
	// system, and Carried the standard that it is said or likely to carry.
	System  string
	Carried standard.Standard
	// Centre is the frequency at the middle of the band, and Offset is where the file or
	// the options put the vision carrier.
	Centre standard.Hertz
	Offset *standard.Hertz
}

// File describes the signal's file. It is zero for a generated signal.
func (s *Signal) File() (info FileInfo) {
	f := s.file
	if f == nil {
		return info
	}
	info.Rate, info.Black, info.HasSound = f.RecordedRate(), f.Black(), f.HasSound()
	if f.IQ != nil {
		info.Carried, info.Centre, info.Offset = f.IQ.Carried, f.IQ.Centre, f.IQ.Offset
	}
	if f.Tuner != nil {
		info.System = f.Tuner.System.Name
	} else if f.IQ != nil && f.IQ.System != nil {
		info.System = f.IQ.System.Name
	}
	return info
}

// SoundTrack collects sound as the video is read. Its Cut method fills a slice with the
// sound between two times, and reports whether that has arrived yet.
type SoundTrack = tuner.Track

// Listen returns the sound of a file: from its sound carrier, or from its other channel.
// It is called before the first Read.
func (s *Signal) Listen() (*SoundTrack, error) {
	if s.file == nil {
		return nil, errors.New("only a file can be listened to; write the signal, and open that")
	}
	return s.file.Listen()
}
