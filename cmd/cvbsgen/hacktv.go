package main

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Many users come from hacktv, and type what they are used to.

// hacktvFlag is a flag of hacktv, with what to do instead. An answer may have a %s for the value.
type hacktvFlag struct {
	names    string
	hasValue bool
	answer   string
	// byValue, if set, works out the answer from the value. An empty answer means that the flag is ours.
	byValue func(value string) string
}

const (
	noScrambling = "leave it out, as nothing is scrambled"
	noStereo     = "leave it out, as sound is mono"
)

var hacktvFlags = []hacktvFlag{
	{names: "-m --mode", hasValue: true, byValue: hacktvMode},
	{names: "-o --output", hasValue: true, byValue: hacktvOutput},
	{names: "-s", hasValue: true, byValue: hacktvSampleRate},
	{names: "--samplerate", hasValue: true, answer: "use --rate %s"},
	{names: "-f", hasValue: true, answer: "use --frequency %s"},
	{names: "-g", hasValue: true, answer: "use stream --gain %s"},
	{names: "-A", hasValue: true, answer: "use stream --antenna %s"},
	{names: "-a --amp", answer: "use stream --amplifier"},
	{names: "-r --repeat", answer: "use --loop"},
	{names: "-v", answer: "use stream --verbose"},
	{names: "--noaudio", answer: "use --sound none"},
	{names: "--nocolour --nocolor", answer: "use --standard mono-625 or mono-525"},
	{names: "--invert-video", answer: "use --invert"},
	{names: "--letterbox --pillarbox", answer: "use --fit contain"},
	{names: "-i --interlace", answer: "leave it out, as every field has its own picture"},
	{names: "--filter", answer: "leave it out, as --rf always filters"},
	{names: "--pixelrate", hasValue: true, answer: "leave it out, as any --rate is exact"},
	{names: "-l --level", hasValue: true, answer: "use --impair gain=DB"},
	{names: "-G --gamma", hasValue: true, answer: "leave it out, as pictures keep their own gamma"},
	{names: "--ffmt --fopts", hasValue: true, answer: "run ffmpeg yourself, and pipe it into the input -"},
	{names: "-D --deviation", hasValue: true, answer: "leave it out, as there is no FM video"},
	{names: "--nonicam --a2stereo", answer: noStereo},
	{names: "--videocrypt --videocrypt2 --videocrypts --eurocrypt", hasValue: true, answer: noScrambling},
	{names: "--syster --systeraudio --acp --single-cut --double-cut", answer: noScrambling},
}

var hacktvModes = map[string]string{
	"i": "--rf i", "b": "--rf b", "g": "--rf g", "l": "--rf l", "m": "--rf m",
	"d": "--rf d -s secam", "k": "--rf k -s secam", "pal-d": "--rf d", "pal-k": "--rf k",
	"pal-m": "--rf m -s pal-m", "pal-n": "--rf n", "secam-i": "--rf i -s secam",
	"pal": "-s pal", "525pal": "-s pal-m", "ntsc": "-s ntsc", "secam": "-s secam",
	"819": "-s 819", "405": "-s 405", "30": "-s baird", "nbtv": "-s nbtv",
}

func hacktvMode(mode string) string {
	if ours := hacktvModes[strings.ToLower(mode)]; ours != "" {
		return "use " + ours
	}
	return "choose a --standard, and a system for --rf"
}

var hacktvDevice = regexp.MustCompile(`^(hackrf|fl2k|soapysdr)(:|$)`)

func hacktvOutput(target string) string {
	if path, isFile := strings.CutPrefix(target, "file:"); isFile {
		return "use generate -o " + path
	}
	if hacktvDevice.MatchString(target) {
		return "use stream --device " + strings.Replace(target, "soapysdr", "soapy", 1)
	}
	return ""
}

func hacktvSampleRate(value string) string {
	if rate, err := standard.ParseRate(value); err == nil && rate.Hertz() > standard.Kilohertz {
		return "use --rate " + value
	}
	return ""
}

func hacktvInput(input string) string {
	path, prefixed := strings.CutPrefix(input, "ffmpeg:")
	switch {
	case prefixed && !exists(input):
		return "use " + path
	case (input == "test" || strings.HasPrefix(input, "test:")) && !exists(input):
		return "use --pattern bars"
	}
	return ""
}

// answerHacktv returns what to type for each part of a refused command line that is
// hacktv's, or nil if none is.
func answerHacktv(command *cobra.Command, args []string) error {
	if command.HasParent() && command.Flags().Lookup("pattern") == nil {
		return nil // it makes no signal
	}
	var answers []string
	for len(args) > 0 && args[0] != "--" {
		words, answer := answerFirst(command, args)
		if answer != "" {
			answers = append(answers, fmt.Sprintf("%s, %s", strings.Join(args[:words], " "), answer))
		}
		args = args[words:]
	}
	if len(answers) == 0 {
		return nil
	}
	if !command.HasParent() {
		return usagef("that is hacktv's command line; "+
			"ours begins with generate, for a file, or stream, for a device.\n"+
			"For %s", strings.Join(answers, "; for "))
	}
	return usagef("some of that is hacktv's command line.\nFor %s", strings.Join(answers, "; for "))
}

// answerFirst answers the first flag or input, and returns the number of its words.
func answerFirst(command *cobra.Command, args []string) (words int, answer string) {
	name, value, attached := strings.Cut(args[0], "=")
	if !strings.HasPrefix(name, "-") {
		return 1, hacktvInput(args[0])
	}
	words = 1
	if !attached && len(args) > 1 {
		words, value = 2, args[1]
	}
	i := slices.IndexFunc(hacktvFlags, func(f hacktvFlag) bool {
		return slices.Contains(strings.Fields(f.names), name)
	})
	// Our -r takes a rate, which begins with a digit.
	if i < 0 || name == "-r" && strings.IndexAny(value, ".0123456789") == 0 && !exists(value) {
		if !takesValue(command, name) {
			words = 1
		}
		return words, ""
	}
	f := hacktvFlags[i]
	switch {
	case !f.hasValue:
		return 1, f.answer
	case f.byValue != nil:
		return words, f.byValue(value)
	}
	return words, strings.Replace(f.answer, "%s", cmp.Or(value, "VALUE"), 1)
}

// takesValue reports whether one of our flags is followed by its value.
func takesValue(command *cobra.Command, name string) bool {
	f := command.Flags().Lookup(strings.TrimPrefix(name, "--"))
	if len(name) == len("-x") {
		f = command.Flags().ShorthandLookup(name[1:])
	}
	return f != nil && f.NoOptDefVal == ""
}
