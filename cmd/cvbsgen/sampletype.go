package main

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

// chooseType reads any spelling of a sample type. isIQ says that it is one for I/Q, such as cs8.
func chooseType(name string) (t pcm.Type, isIQ bool, err error) {
	t, isIQ, ok := pcm.ParseType(name)
	if !ok {
		err = unknownName("sample type", name, namesOf(pcm.Types))
	}
	return t, isIQ, err
}

func checkWritable(t pcm.Type) error {
	if slices.Contains(pcm.Types, t) {
		return nil
	}
	return usagef("%v samples can be read, but not written.\nThe choices are %s",
		t, strings.Join(namesOf(pcm.Types), ", "))
}

// checkRealType refuses a type for I/Q, in a run that makes baseband video.
func checkRealType(name string) error {
	if t, isIQ, _ := pcm.ParseType(name); isIQ {
		return usagef("--type %s is for I/Q, and this is baseband video.\nChoose a system with --rf, or give --type %v",
			name, t)
	}
	return nil
}

// naming returns what the output's name asks for. Only a raw file whose extension
// is a sample type asks for anything.
func (f *outputFlags) naming() container.Naming {
	_, _, typed := container.TypeOf(f.path)
	if format, _ := f.resolveFormat(); !typed || format != container.Raw {
		return container.Naming{}
	}
	return container.ReadName(f.path)
}

// checkBaseband refuses an output that is asked to be I/Q.
func (f *outputFlags) checkBaseband() error {
	if named := f.naming(); f.sampleType == "" && named.Complex {
		return usagef("%s is a name for I/Q, and this is baseband video.\n"+
			"Choose a system with --rf, or a name such as video.%v", filepath.Base(f.path), named.Type)
	}
	return checkRealType(f.sampleType)
}

// noteNaming says what has been taken from the output's name, and warns of a name that will mislead a reader.
func (f *outputFlags) noteNaming(c *console, o container.Output, rateGiven bool) {
	if o.Format != container.Raw {
		return
	}
	taken := container.Naming{Type: f.naming().Type, Rate: f.naming().Rate}
	if f.sampleType != "" {
		taken.Type = pcm.Type{}
	}
	if rateGiven {
		taken.Rate = standard.Rate{}
	}
	if taken != (container.Naming{}) {
		taken.Complex = o.Metadata.Complex()
		c.notef("%s: by its name, it gets %v.", f.path, taken)
	}
	says := container.ReadName(f.path)
	holds := container.Naming{Type: o.Type, Rate: o.Metadata.Rate, Complex: o.Metadata.Complex()}
	agrees := cmp.Or(says.Type, holds.Type) == holds.Type && cmp.Or(says.Rate, holds.Rate) == holds.Rate
	if !agrees || says.Complex && !holds.Complex {
		c.notef("%s: it gets %v, although its name says %v.", f.path, holds, says)
	}
}
