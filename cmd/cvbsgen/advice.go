package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/receiver/tuner"
	"github.com/cvbsgen/cvbsgen/internal/setting"
)

// advice has the command's wording of each of the library's remedies, which name no flags.
// Each begins with the punctuation that joins it to the cause.
var advice = map[setting.Remedy]string{
	setting.LeaveOut:       ".\nLeave --%s out",
	setting.ChangeRate:     ".\nChange --rate%s",
	setting.InMegahertz:    ".\nDid you mean --rate %gM?",
	setting.UseNarrowband:  ".\nFor a sound card use --standard nbtv, or play %s in slow motion with --slow",
	setting.GiveRate:       ".\nGive it with --rate",
	setting.GiveRateType:   ".\nGive it with --rate, and the sample type with --type",
	setting.RaiseRate:      ".\nGive a higher --device-rate, or play it in slow motion with --slow",
	setting.LowerRate:      ", or use --rate %s",
	setting.LowerPlayRate:  ", or use --device-rate %s",
	setting.SlowOrStandard: ".\nPlay it in slow motion with --slow, or name its --standard if that needs less",
	setting.NameStandard:   ".\nName it with --standard",
	setting.NameType:       "; --type names another type",
	setting.NameVariable:   ".\nName it with --variable",
	setting.GiveStandard:   ".\nGive --standard, or --duration",
	setting.GiveLength:     ".\nGive a length with --duration, or write to a pipe",
	setting.StartEarlier:   "; give a lower --start-frame, or --loop",
	setting.Loop:           "; --loop would repeat it",
	setting.OtherFont:      "; keep to Latin, Greek and Cyrillic letters, or give a --font that has it",

	setting.NameContainer: ".\nUse .wav, .raw, .sigmf-data, .flac, .tbc, .hex, .coe, .mif, .csv, .npy, .arb " +
		"or a type such as .u8, or give --container",
	setting.UseRaw:    ".\nName a file, or use --container raw",
	setting.OtherType: ".\nChange --type, or use --container raw",
	setting.UseFloat:  "; -t f32 holds any level",
	setting.PlainVideo: ".\nLeave out --rf, --sound, --invert, --slow, --genlock, --lines and impairments of fields, " +
		"or choose another container",
	setting.RealType: ".\nChoose a system with --rf, or give --type %v",
	setting.RealName: ".\nChoose a system with --rf, or a name such as video.%v",

	setting.ChooseSystem:  ".\nChoose a system with --rf",
	setting.NameSystem:    ".\nName it with --rf, such as --rf g, if the rate and the sample type are right",
	setting.SystemOrLeave: ".\nName its system with --rf, or leave --%s out",
	setting.OtherSystem:   "; --rf names another",
	setting.SystemOrHertz: ".\nGive --rf, or --frequency",
	setting.GiveFrequency: ".\nGive the vision carrier's with --frequency or --channel",
	setting.Modulate:      ".\nMake the signal with --rf, as in --rf i --channel 36",
	setting.MakeAgain:     ".\nMake it again with generate --rf, or give stream its pictures instead",
	setting.LeaveOutRF:    ".\nLeave out --rf and the frequency",
	setting.NoModulation:  ".\nMake the signal without --rf, or use a radio",
	setting.CheckFilter:   ".\nName the system with --rf to have that checked",
	setting.UseOffset:     ".\nUse --offset %s",
	setting.AgainAtOffset: ".\nMake the signal again with --offset %s",
	setting.OtherChannel:  "; --input-channel chooses another, and --yc adds chroma to luma",

	setting.AddSound:    ".\nAdd --rf, or use --sound beside --standard nbtv",
	setting.UseTone:     ".\nName a video, or use --sound tone",
	setting.LowerVolume: "; lower --volume",

	setting.LookAtLines:  "; cvbsgen scope --view field shows what its lines hold",
	setting.MakeSuite:    "; make one with --export",
	setting.MakeBaseline: "; make one with --json, and without --only",
}

// furtherAdvice follows the errors whose own remedy needs no flag.
var furtherAdvice = map[error]string{
	cvbsgen.ErrTruncated: ".\nWith --ignore-length it is read as far as it goes",
	tuner.ErrNoCarrier:   ".\nSee what it holds with cvbsgen scope --view spectrum",
}

// advisedError is an error or a warning whose text names our flags.
type advisedError struct {
	cause error
	text  string
}

func (e advisedError) Error() string { return e.text }

func (e advisedError) Unwrap() error { return e.cause }

func withAdvice(err error) error {
	if _, already := errors.AsType[advisedError](err); already {
		return err
	}
	if errors.Is(err, outfile.ErrTerminal) {
		return errTerminal
	}
	text := err.Error()
	if a, ok := errors.AsType[*setting.Advice](err); ok {
		text = strings.Replace(text, a.Ending(), fmt.Sprintf(advice[a.Remedy], a.Args...), 1)
	}
	for cause, more := range furtherAdvice {
		if errors.Is(err, cause) {
			text += more
		}
	}
	return advisedError{err, text}
}

func explained(err error) string { return sentence(withAdvice(err).Error()) }

// warn prints a warning of the library.
func (c *console) warn(err error) { c.notef("%s", explained(err)) }
