package qualify

import (
	"fmt"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/standard"
)

// machinesTest shows the card as each console and home computer would send it.
const machinesTest = "machines"

// Machine says whether a decoder works with the signal of a machine.
type Machine struct {
	Name string `json:"name"`
	// Signal says in a few words what is odd about it.
	Signal string   `json:"signal"`
	Works  bool     `json:"works"`
	Faults []string `json:"faults"`
}

// machineCases returns a case for each machine that a set for the suite's standard would
// show. It is an error if they were asked for by name, and there are none.
func (s *Suite) machineCases() (cases []Case, err error) {
	for _, m := range standard.Machines() {
		c := Case{Name: "machine-" + m.Name, Test: machinesTest, Scene: card, Machine: m.Name}
		if shows(s.Signal.Standard, m) && s.Output.Format != container.TBC && s.config(c).Check() == nil {
			cases = append(cases, c)
		}
	}
	if cases == nil && s.Only != nil {
		err = fmt.Errorf("no machine's signal goes with %s in %s; choose pal or ntsc, and any container but tbc",
			s.Signal.Standard.Name, s.Output.Format.Name)
	}
	return cases, err
}

func shows(set, machine standard.Standard) bool {
	if set.QAM == nil || !set.Raster.SameFamily(machine.Raster) {
		return false
	}
	return set.Fsc == machine.Fsc && (machine.QAM == nil || len(machine.QAM.VSwitch) == len(set.QAM.VSwitch))
}

// standardOf returns the standard of a case's signal, and its frames.
func (s *Suite) standardOf(c Case) (standard.Standard, int64) {
	std := s.Signal.Standard
	machine, err := standard.Lookup(c.Machine)
	if err != nil {
		return std, s.Signal.Frames
	}
	return machine, s.Signal.Frames * int64(len(std.Raster.Fields))
}

func (r *Report) addMachine(c *Result) {
	m, _ := standard.Lookup(c.Machine) // the cases come from the same table
	parts := []string{fmt.Sprintf("%d lines", m.Raster.Lines), "no colour", m.Raster.SyncKind.String() + " sync"}
	if m.QAM != nil {
		parts[1] = fmt.Sprintf("%.5g cycles", float64(m.QAM.Subcarrier.Frequency.Hertz()/m.Raster.LineRate.Hertz()))
	}
	r.Machines = append(r.Machines, Machine{c.Machine, strings.Join(parts, ", "), c.Pass, c.Faults})
}
