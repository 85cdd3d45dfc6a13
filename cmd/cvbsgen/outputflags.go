package main

import (
	"cmp"
	"os"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
)

// outputFlags choose the file and its samples.
type outputFlags struct {
	path   string
	choice container.Choice
}

func (f *outputFlags) addPath(set *pflag.FlagSet) {
	set.StringVarP(&f.path, "output", "o", "", "`file` to write, or - for standard output")
}

func (f *outputFlags) addFormat(set *pflag.FlagSet, usual string) {
	addCoding(set, &f.choice.Type, &f.choice.Levels, " s16")
	set.StringVar(&f.choice.Format, "container", "",
		"file `format`: "+listOf(container.Formats)+" (default: "+usual+")")
}

func addCoding(set *pflag.FlagSet, sampleType, levels *string, usualType string) {
	set.StringVarP(sampleType, "type", "t", "", "sample `type`: "+listOf(pcm.Types)+" (default"+usualType+")")
	set.StringVar(levels, "levels", "", "level `scale`: volts, full or digital (default volts; full for 8 bits)")
}

// resolve checks the output before any input is opened.
func (f *outputFlags) resolve(c *console, inputs []string, modulated bool) (o container.Output, err error) {
	if f.path == "" {
		return o, usagef("there is no output.\nName a file with -o bars.wav, or write to a pipe with -o -")
	}
	if o, err = f.choice.For(f.path); err != nil {
		return o, err
	}
	if modulated {
		o.Metadata.Levels = pcm.Full
	}
	return o, cmp.Or(checkDestination(c, inputs, o.Format.Paths(f.path)...), f.choice.Check(f.path, modulated))
}

// noteNaming reports what was inferred from the output's name, and warns of a name that will mislead.
func (f *outputFlags) noteNaming(c *console, o container.Output, config cvbsgen.Config, rateGiven bool) {
	if answer := hacktvOutput(f.path); answer != "" {
		c.notef("writing a file named %s; for what hacktv means by that, %s.", f.path, answer)
	}
	if o.Format != container.Raw {
		return
	}
	actual := container.Naming{Type: o.Type, Rate: config.Rate, Complex: config.RF.System != ""}
	var inferred container.Naming
	if f.choice.Type == "" {
		inferred.Type = f.choice.Naming(f.path).Type
	}
	if !rateGiven {
		inferred.Rate = f.choice.Naming(f.path).Rate
	}
	if inferred != (container.Naming{}) {
		inferred.Complex = actual.Complex
		c.notef("%s: by its name, it gets %v.", f.path, inferred)
	}
	named := container.ReadName(f.path)
	agrees := cmp.Or(named.Type, actual.Type) == actual.Type && cmp.Or(named.Rate, actual.Rate) == actual.Rate
	if !agrees || named.Complex && !actual.Complex {
		c.notef("%s: it gets %v, although its name says %v.", f.path, actual, named)
	}
}

var errTerminal = usagef("the output is binary, and would go to the terminal.\n" +
	"Name a file with -o, or pipe it into a program")

// checkDestination refuses outputs that are the terminal or one of the inputs.
func checkDestination(c *console, inputs []string, outputs ...string) error {
	for _, output := range outputs {
		if output == outfile.Stdout && outfile.IsTerminal(c.out) {
			return errTerminal
		}
		written := regularFile(output, c.out)
		if written == nil {
			continue
		}
		for _, input := range inputs {
			if read := regularFile(input, c.in); read != nil && os.SameFile(read, written) {
				return usagef("the output %s is the same file as the input %s.\nChoose another name for the output",
					output, input)
			}
		}
	}
	return nil
}

// regularFile describes the regular file at a path, or behind "-"; else nil.
func regularFile(path string, standardStream any) os.FileInfo {
	info, err := os.Stat(path)
	if path == "-" {
		file, ok := standardStream.(*os.File)
		if !ok {
			return nil
		}
		info, err = file.Stat()
	}
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	return info
}
