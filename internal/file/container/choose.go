package container

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/setting"
)

// Choice is the names of an output's format, sample type and level scale, as a user
// spells them. An empty one follows from the path, or is the default.
type Choice struct {
	Format, Type, Levels string
	// Bits, unless it is 0, is the size of the codes, which lie at the bottom of their samples.
	Bits int
}

// For returns the output for a path. Its metadata has only the levels so far.
func (c Choice) For(path string) (o Output, err error) {
	o.Path = path
	if o.Format, err = c.format(path); err != nil {
		return o, err
	}
	if len(o.Format.Paths(path)) > 1 && path != "" && outfile.IsStream(path) {
		return o, setting.UseRaw.For(setting.Invalidf("%s is more than one file, which a pipe cannot carry", o.Format))
	}
	if o.Type, err = c.sampleType(path, o.Format); err != nil {
		return o, err
	}
	if o.Type, err = c.narrowed(o.Type, o.Format); err != nil {
		return o, err
	}
	usual := cmp.Or(o.Format.levels, o.Type.DefaultLevels())
	if o.Metadata.Levels, err = ChooseLevels(cmp.Or(c.Levels, string(usual))); err != nil {
		return o, err
	}
	if o.Format == TBC && o.Metadata.Levels != usual {
		return o, setting.LeaveOut.For(setting.Invalidf("a %s file always has %s levels", o.Format, usual), "levels")
	}
	if err := o.Format.Check(o.Type); err != nil {
		return o, setting.OtherType.For(setting.Invalid(err))
	}
	return o, nil
}

func (c Choice) format(path string) (*Format, error) {
	if c.Format != "" {
		return setting.Choose("container", c.Format, Formats)
	}
	if format := FormatOf(path); slices.Contains(Formats, format) {
		return format, nil
	}
	err := setting.Invalidf("the extension %s does not name a container", filepath.Ext(path))
	return nil, setting.NameContainer.For(err)
}

func (c Choice) sampleType(path string, format *Format) (t pcm.Type, err error) {
	switch {
	case c.Type != "":
		t, _, err = ChooseType(c.Type)
	case c.Bits > 0 && format.Check(pcm.Holding(c.Bits)) == nil:
		t = cmp.Or(c.Naming(path).Type, pcm.Holding(c.Bits))
	default:
		t = cmp.Or(c.Naming(path).Type, format.usual, pcm.S16)
	}
	if err == nil && !slices.Contains(pcm.Types, t) {
		choices := strings.Join(setting.Names(pcm.Types), ", ")
		err = setting.Invalidf("%v samples can be read, but not written.\nThe choices are %s", t, choices)
	}
	return t, err
}

func (c Choice) narrowed(t pcm.Type, format *Format) (pcm.Type, error) {
	switch {
	case c.Bits == 0:
	case format == TBC || format == ARB:
		return t, setting.LeaveOut.For(setting.Invalidf("%s always has 16 bits", format), "bits")
	case t.Float || c.Bits > t.Bits():
		return t, setting.OtherType.For(setting.Invalidf("%v samples cannot hold codes of %d bits", t, c.Bits))
	default:
		t.Width = c.Bits
	}
	return t, CheckBits(c.Bits)
}

// Naming returns what an output's name asks for. Only a raw file whose extension is
// a sample type asks for anything.
func (c Choice) Naming(path string) Naming {
	_, _, typed := TypeOf(path)
	if format, _ := c.format(path); !typed || format != Raw {
		return Naming{}
	}
	return ReadName(path)
}

// Check refuses a choice that is for I/Q if the signal is baseband video, and the reverse.
func (c Choice) Check(path string, modulated bool) error {
	t, isIQ, _ := pcm.ParseType(c.Type)
	levels, _ := ChooseLevels(c.Levels)
	switch named := c.Naming(path); {
	case modulated && cmp.Or(levels, pcm.Full) != pcm.Full:
		err := setting.Invalidf("I/Q has no %s levels: it always fills the range", levels)
		return setting.LeaveOut.For(err, "levels")
	case modulated:
	case isIQ:
		return setting.RealType.For(setting.Invalidf("the type %s is for I/Q, and this is baseband video", c.Type), t)
	case c.Type == "" && named.Complex:
		err := setting.Invalidf("%s is a name for I/Q, and this is baseband video", filepath.Base(path))
		return setting.RealName.For(err, named.Type)
	}
	return nil
}

// ChooseType reads any spelling of a sample type; no name is the zero type. isIQ reports
// a name for I/Q, such as cs8.
func ChooseType(name string) (t pcm.Type, isIQ bool, err error) {
	t, isIQ, ok := pcm.ParseType(name)
	if !ok && name != "" {
		err = setting.Unknown("sample type", name, setting.Names(pcm.Types))
	}
	return t, isIQ, err
}

// ChooseLevels reads the name of a level scale, or no name.
func ChooseLevels(name string) (pcm.Levels, error) {
	if name == "" {
		return "", nil
	}
	return setting.Choose("level scale", name, pcm.AllLevels)
}

// CheckBits refuses a size of code that is out of range. 0 is none.
func CheckBits(bits int) error {
	const fewest, most = 2, 32
	if bits != 0 && (bits < fewest || bits > most) {
		return setting.Invalidf("a code cannot have %d bits.\nGive %d to %d", bits, fewest, most)
	}
	return nil
}
