package cvbsgen

import (
	"cmp"
	"time"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Config describes a signal, apart from what it shows. The zero Config is plain PAL at 4fsc.
type Config struct {
	// Standard is by default PAL, or the usual standard of the RF system.
	Standard standard.Standard
	// Rate is by default the standard's.
	Rate standard.Rate
	// StartFrame is the first frame, counted from 0, so that pieces join up.
	StartFrame int64
	// Frames is the length. With 0 the signal lasts as long as its pictures. A pattern or
	// a lone still never ends, except in a file, where it lasts for Pictures.Hold.
	Frames int64

	// Impairments are such as "noise=40dB", "echo=10%@2us" or "vhs".
	Impairments []string
	// Seed picks the sequence of the random impairments, and of the crystal's phase noise.
	Seed uint64

	RF      RF
	Sound   Sound
	Data    Data
	Overlay Overlay

	// Pictures says how files are fitted and played. Its Loop also repeats a file of
	// sound, and its Stdin is also read for the teletext "-". Its Sound, SoundTrack,
	// KeepLast, Quick and Patience follow from the rest of the Config.
	Pictures picture.Options
	// Encoder has the test lines, the filters and the circuits. The fields above overrule
	// its rate and frames. Its Faults are another way to give some of the Impairments.
	Encoder encoder.Options

	// Warn, if set, is told of each guess and flaw that does not stop the signal. Any
	// goroutine may call it.
	Warn func(error)
}

// RF puts a signal on a carrier, which makes it pairs of I and Q.
type RF struct {
	// System is a letter of ITU-R BT.470, such as "i" or "m". Empty is baseband video.
	System string
	// Frequency is the vision carrier's, for a radio and for a file's metadata. Channel,
	// such as "36" or "E5", is another way to give it.
	Frequency standard.Hertz
	Channel   string
	// Offset moves the vision carrier from the centre of the I/Q.
	Offset standard.Hertz
}

// Sound goes on the sound carrier, or beside narrowband video on a second channel.
type Sound struct {
	// Source is "input", "tone", "tone:440", "silence", "none" or the path of a file.
	// The default is none without RF; with it, the files' own sound, or else a tone.
	Source string
	// Track is a number from 1, or a language.
	Track string
	// Volume changes the level, in decibels.
	Volume float64
}

// Data is the services in the vertical interval. Their files are read when the first
// samples are wanted.
type Data struct {
	// TimeCode is the label of frame 0, such as "10:00:00:00".
	TimeCode string
	// Captions is the path of an SCC, SRT, WebVTT or SSA file.
	Captions string
	// WideScreen is a mode of wide-screen signalling, such as "auto" or "16:9".
	WideScreen string
	// Teletext is TTI files and folders of them, or one source of t42 packets.
	Teletext []string
	// TeletextClock is the time of day at frame 0.
	TeletextClock time.Duration
	// The lines are by default the usual ones.
	TimeCodeLines, TeletextLines []int
}

// Check reports settings that are wrong or do not go together, and opens nothing.
func (c Config) Check() error {
	_, err := c.resolve(true)
	return err
}

// standard returns the standard that the Config stands for.
func (c Config) standard(usual string) (standard.Standard, error) {
	if c.Standard.Name != "" {
		return c.Standard, nil
	}
	return standard.Lookup(cmp.Or(usual, "pal"))
}
