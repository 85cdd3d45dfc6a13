package main

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
)

// outputFlags choose the file and its samples.
type outputFlags struct{ path, format, sampleType, levels string }

func (f *outputFlags) addPath(set *pflag.FlagSet) {
	set.StringVarP(&f.path, "output", "o", "", "`file` to write, or - for standard output")
}

func (f *outputFlags) addFormat(set *pflag.FlagSet, usual string) {
	set.StringVarP(&f.sampleType, "type", "t", "", "sample `type`: "+strings.Join(namesOf(pcm.Types), ", ")+" (default s16)")
	set.StringVar(&f.levels, "levels", "", "level `scale`: volts, full or digital (default volts; full for 8 bits)")
	set.StringVar(&f.format, "container", "", "file `format`: "+strings.Join(namesOf(container.Formats), ", ")+" (default: "+usual+")")
}

func (f *outputFlags) resolve(c *console, inputs []string) (o container.Output, err error) {
	if f.path == "" {
		return o, usagef("there is no output.\nName a file with -o bars.wav, or write to a pipe with -o -")
	}
	if o, err = f.resolveSamples(); err != nil {
		return o, err
	}
	if o.Path, o.Stdout = f.path, c.out; len(o.Format.Paths(f.path)) > 1 && outfile.IsStream(f.path) {
		return o, usagef("%s is more than one file, which a pipe cannot carry.\nName a file, or use --container raw", o.Format)
	}
	return o, checkDestination(c, inputs, o.Format.Paths(f.path)...)
}

// resolveSamples returns an output with no path, whose metadata has only its levels so far.
func (f *outputFlags) resolveSamples() (o container.Output, err error) {
	if o.Format, err = f.resolveFormat(); err != nil {
		return o, err
	}
	var levels pcm.Levels
	o.Type = cmp.Or(f.naming().Type, pcm.S16)
	if o.Format == container.TBC {
		o.Type, levels = pcm.U16, pcm.Digital
	}
	if f.sampleType != "" {
		if o.Type, _, err = chooseType(f.sampleType); err != nil {
			return o, err
		}
	}
	if err := checkWritable(o.Type); err != nil {
		return o, err
	}
	if o.Metadata.Levels, err = choose("level scale", cmp.Or(f.levels, string(cmp.Or(levels, o.Type.DefaultLevels()))), pcm.AllLevels); err != nil {
		return o, err
	}
	if levels != "" && o.Metadata.Levels != levels {
		return o, usagef("a %s file always has %s levels.\nLeave --levels out", o.Format, levels)
	}
	if err := o.Format.Check(o.Type); err != nil {
		return o, usagef("%w.\nChange --type, or use --container raw", err)
	}
	return o, nil
}

func (f *outputFlags) resolveFormat() (*container.Format, error) {
	if f.format != "" {
		return choose("container", f.format, container.Formats)
	}
	if format := container.FormatOf(f.path); slices.Contains(container.Formats, format) {
		return format, nil
	}
	return nil, usagef("the extension %s does not name a container.\n"+
		"Use .wav, .raw, .sigmf-data, .flac, .tbc, .hex or a type such as .u8, or give --container",
		filepath.Ext(f.path))
}

var errTerminal = usagef("the output is binary, and would go to the terminal.\nName a file with -o, or pipe it into a program")

// checkDestination refuses outputs that are the terminal or one of the inputs.
func checkDestination(c *console, inputs []string, outputs ...string) error {
	for _, output := range outputs {
		if output == outfile.Stdout && outfile.IsTerminal(c.out) {
			return errTerminal
		}
		written := regularFile(output, c.out)
		for _, input := range inputs {
			if read := regularFile(input, c.in); read != nil && written != nil && os.SameFile(read, written) {
				return usagef("the output %s is the same file as the input %s.\nChoose another name for the output", output, input)
			}
		}
	}
	return nil
}

// regularFile describes the regular file at a path, or behind "-"; else nil.
func regularFile(path string, standardStream any) os.FileInfo {
	info, err := os.Stat(path)
	if file, ok := standardStream.(*os.File); path == "-" {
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
