package setting

import "fmt"

// Remedy is the format of the advice that ends an error or a warning. It is worded for
// a Go caller. The command has its own wording of each, which names a flag.
type Remedy string

// The remedies.
const (
	LeaveOut       Remedy = "leave out the %s"
	ChangeRate     Remedy = "change the rate%s"
	InMegahertz    Remedy = "was it meant to be %g MHz?"
	UseNarrowband  Remedy = "for a sound card choose nbtv, or play %s in slow motion"
	GiveRate       Remedy = "give the rate"
	GiveRateType   Remedy = "give the rate and the sample type"
	RaiseRate      Remedy = "ask the device for a higher rate, or play it in slow motion"
	LowerRate      Remedy = "or make the signal at %s"
	LowerPlayRate  Remedy = "or ask the device for %s"
	SlowOrStandard Remedy = "play it in slow motion, or name its standard if that needs less"
	NameStandard   Remedy = "name it"
	NameType       Remedy = "name another type if they are not"
	NameVariable   Remedy = "name the variable"
	GiveStandard   Remedy = "name its standard, or give a duration"
	GiveLength     Remedy = "give a number of frames, or write to a pipe"
	StartEarlier   Remedy = "start at an earlier frame, or loop it"
	OtherFont      Remedy = "keep to Latin, Greek and Cyrillic letters, or give a font that has it"
	Loop           Remedy = "a loop would repeat it"

	NameContainer Remedy = "use an extension such as .wav, .raw, .flac, .csv or .u8, or name the container"
	UseRaw        Remedy = "write raw samples"
	OtherType     Remedy = "change the sample type, or write raw samples"
	UseFloat      Remedy = "the type f32 holds any level"
	PlainVideo    Remedy = "leave out all that changes it, such as RF or a pause, or choose another container"
	RealType      Remedy = "choose a broadcast system, or the type %v"
	RealName      Remedy = "choose a broadcast system, or a name such as video.%v"

	ChooseSystem  Remedy = "choose a broadcast system"
	NameSystem    Remedy = "name it, if the rate and the sample type are right"
	SystemOrLeave Remedy = "name its system, or leave out the %s"
	OtherSystem   Remedy = "name another if it is not"
	SystemOrHertz Remedy = "name the system, or give the frequency"
	GiveFrequency Remedy = "give the frequency or the channel of the vision carrier"
	Modulate      Remedy = "make the signal in a broadcast system"
	MakeAgain     Remedy = "make it again in a broadcast system"
	LeaveOutRF    Remedy = "leave out the system and the frequency"
	NoModulation  Remedy = "make the signal without a broadcast system, or use a radio"
	CheckFilter   Remedy = "name the system to have that checked"
	UseOffset     Remedy = "use an offset of %s"
	AgainAtOffset Remedy = "make the signal again with an offset of %s"
	OtherChannel  Remedy = "choose another, or add chroma to luma"

	AddSound    Remedy = "choose a broadcast system, or the standard nbtv"
	UseTone     Remedy = "name a video, or choose a tone"
	LowerVolume Remedy = "lower the volume"

	LookAtLines  Remedy = "look at what its lines hold"
	MakeSuite    Remedy = "export one"
	MakeBaseline Remedy = "make one from a run of the whole suite"
)

// Advice is an error or a warning with its remedy.
type Advice struct {
	Cause  error
	Remedy Remedy
	Args   []any // of the remedy's format
}

// For joins the remedy to a cause.
func (r Remedy) For(cause error, args ...any) error { return &Advice{cause, r, args} }

func (a *Advice) Error() string { return a.Cause.Error() + a.Ending() }

// Ending returns the part of the text that follows the cause.
func (a *Advice) Ending() string { return "; " + fmt.Sprintf(string(a.Remedy), a.Args...) }

func (a *Advice) Unwrap() error { return a.Cause }
