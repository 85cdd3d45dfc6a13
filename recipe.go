package cvbsgen

import (
	"cmp"
	"errors"
	"math"
	"strings"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/chain"
	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/internal/chain/sound"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/internal/vbi"
	"github.com/cvbsgen/cvbsgen/internal/vbi/timecode"
	"github.com/cvbsgen/cvbsgen/internal/video/overlay"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// recipe is a Config whose names have been looked up and checked. Nothing is open yet.
type recipe struct {
	chain.Config
	data      vbi.Config
	overlay   overlay.Config
	frequency standard.Hertz // of the vision carrier; 0 if none was given
	soundFile string
}

// resolve makes a recipe. hasFiles says whether the pictures can bring sound.
func (c Config) resolve(hasFiles bool) (r recipe, err error) {
	if r.RF, r.frequency, err = c.RF.resolve(); err != nil {
		return r, err
	}
	var usual string
	if r.RF.System != nil {
		usual = r.RF.System.Usual
	}
	if r.Standard, err = c.standard(usual); err != nil {
		return r, err
	}
	r.Options = c.Encoder
	r.Rate = cmp.Or(c.Rate, r.Rate, r.Standard.DefaultRate)
	r.StartFrame, r.Frames = cmp.Or(c.StartFrame, r.StartFrame), cmp.Or(c.Frames, r.Frames)
	r.Oscillator.Seed = cmp.Or(r.Oscillator.Seed, c.Seed)
	if max(r.Frames, r.StartFrame, r.Frames+r.StartFrame) > tvsync.MaxFrame {
		const text = "the run goes beyond the limit of frame %d.\nShorten it, or start earlier"
		return r, setting.Invalidf(text, int64(tvsync.MaxFrame))
	}
	if err := r.Standard.Validate(); err != nil {
		return r, setting.Invalid(err)
	}
	if err := cmp.Or(r.addSound(c.Sound, hasFiles), r.addImpairments(c), r.addData(c), r.addOverlay(c)); err != nil {
		return r, setting.Invalid(err)
	}
	return r, r.check()
}

func (r *recipe) addImpairments(c Config) error {
	switch {
	case c.Encoder.Faults == encoder.Faults{}:
		return r.Impair(c.Seed, c.Impairments...)
	case len(c.Impairments) > 0:
		return errors.New("impairments would replace the encoder's faults; give only one of the two")
	}
	return nil
}

// check reports parts that do not go together, at the recipe's present rate.
func (r *recipe) check() error {
	r.data.Standard, r.data.Rate, r.data.VITS, r.data.NoFieldIdent = r.Standard, r.Rate, r.VITS, r.NoFieldIdent
	if err := chain.CheckRate(r.Standard, r.Rate); err != nil {
		return err
	}
	return setting.Invalid(cmp.Or(r.Check(), r.data.Check()))
}

// screen returns the standard with the shape that a television is told to give it.
func (r *recipe) screen() standard.Standard {
	std := r.Standard
	if r.data.WSS != nil {
		std.Raster.Aspect = r.data.WSS.Screen
	}
	return std
}

func (m RF) resolve() (t rf.Tuning, vision standard.Hertz, err error) {
	if m.System == "" {
		if m != (RF{}) {
			err = setting.Invalidf("a frequency, channel or offset has no effect on baseband video")
			err = setting.ChooseSystem.For(err)
		}
		return t, 0, err
	}
	if t.System, err = setting.Choose("system", m.System, rf.Systems); err != nil {
		return t, 0, err
	}
	t.Offset = m.Offset
	vision, err = visionCarrier(t.System, m.Frequency, m.Channel)
	return t, vision, err
}

// visionCarrier returns 0 if neither a frequency nor a channel is given. The system may be nil.
func visionCarrier(s *rf.System, frequency standard.Hertz, channel string) (standard.Hertz, error) {
	switch {
	case frequency != 0 && channel != "":
		const text = "the frequency and the channel conflict: each sets the vision carrier.\nGive only one of them"
		return 0, setting.Invalidf(text)
	case channel != "" && s == nil:
		return 0, setting.SystemOrHertz.For(setting.Invalidf("a channel needs a system to look it up in"))
	case channel != "":
		vision, err := s.Channel(channel)
		return vision, setting.Invalid(err)
	case frequency != 0 && !(frequency >= standard.Megahertz):
		return 0, setting.Invalidf("%v is too low for a carrier.\nWrite it with its unit, as in 591.25M", frequency)
	}
	return frequency, nil
}

func (r *recipe) addSound(s Sound, hasFiles bool) (err error) {
	const mostVolume = 60 // dB
	if err := r.chooseSound(s.Source, hasFiles); err != nil {
		return err
	}
	_, followsPictures := r.Sound.(*chain.ProgrammeSound)
	r.Volume = sound.Decibels(s.Volume)
	switch {
	case r.Sound == nil && (s.Track != "" || s.Volume != 0):
		return setting.AddSound.For(setting.Invalidf("the signal has no sound, so a track or a volume has no effect"))
	case s.Track != "" && !followsPictures && r.soundFile == "":
		return setting.Invalidf("a sound track is one of the tracks of a video or a file.\nName one, or leave it out")
	case !(math.Abs(s.Volume) <= mostVolume):
		return setting.Invalidf("the volume is %g.\nGive decibels from -%d to %[2]d", s.Volume, mostVolume)
	}
	return nil
}

// chooseSound leaves silence in the place of a file, until that is opened.
func (r *recipe) chooseSound(source string, hasFiles bool) (err error) {
	switch kind, frequency, _ := strings.Cut(strings.ToLower(source), ":"); {
	case kind == "-":
		const text = "sound cannot be read from standard input.\nName a file, or pipe in a video that has sound"
		return setting.Invalidf(text)
	case kind == "none", kind == "" && r.RF.System == nil:
	case kind == "tone", kind == "" && !hasFiles:
		r.Sound, err = newTone(cmp.Or(frequency, "1k"))
	case kind == "input" && !hasFiles:
		return setting.UseTone.For(setting.Invalidf("a pattern has no sound of its own"))
	case kind == "input", kind == "":
		r.Sound = new(chain.ProgrammeSound)
	case kind == "silence":
		r.Sound = sound.Silence{}
	default:
		r.Sound, r.soundFile = sound.Silence{}, source
	}
	return err
}

func newTone(text string) (sound.Source, error) {
	const halfScale = 0.5
	frequency, err := standard.ParseRate(text)
	if err != nil || frequency.Hertz() < sound.LowestTone || frequency.Hertz() > sound.HighestTone {
		const refusal = "the sound cannot be a tone of %q.\nGive %v to %v, as in tone:440"
		return nil, setting.Invalidf(refusal, text, sound.LowestTone, sound.HighestTone)
	}
	return sound.NewTone(frequency, halfScale), nil
}

func (r *recipe) addData(c Config) (err error) {
	d := c.Data
	r.data = vbi.Config{
		VITCLines: d.TimeCodeLines, Captions: d.Captions,
		Teletext: vbi.Teletext{
			Paths: d.Teletext, Stdin: orStdin(c.Pictures.Stdin), Clock: d.TeletextClock, Lines: d.TeletextLines,
		},
	}
	if d.TimeCode != "" {
		code, err := timecode.Parse(d.TimeCode, r.Standard.Raster.FrameRate())
		if err != nil {
			return err
		}
		r.data.VITC = &code
	}
	if d.WideScreen != "" {
		r.data.WSS, err = setting.Choose("wide-screen mode", d.WideScreen, vbi.Formats)
	}
	return err
}
