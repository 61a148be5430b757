package sweep

import (
	"maps"
	"slices"

	"github.com/richardson/richardson/internal/dataset"
	"github.com/richardson/richardson/internal/invalid"
	"github.com/richardson/richardson/internal/table"
)

// Data is the `data` section.
type Data struct {
	Path        string             `json:"path,omitempty"`
	Generate    *dataset.Generator `json:"generate,omitempty"`
	Target      *table.Ref         `json:"target,omitempty"`
	Ignore      []table.Ref        `json:"ignore,omitempty"`
	Standardize *bool              `json:"standardize"`
	Intercept   *bool              `json:"intercept"`
	Separator   string             `json:"separator,omitempty"`
	Decimal     string             `json:"decimal,omitempty"`
	Header      *bool              `json:"header,omitempty"`
}

func (d *Data) validate() error {
	switch {
	case d.Path == "" && d.Generate == nil:
		return invalid.Key("data.path", "missing; set it, pass --data FILE, or use data.generate")
	case d.Path != "" && d.Generate != nil:
		return invalid.Key("data.generate", "cannot be used with data.path; remove one of them")
	case d.Generate != nil && (d.Target != nil || d.Ignore != nil || d.Separator != "" || d.Decimal != "" || d.Header != nil):
		return invalid.Key("data.generate", "target, ignore, separator, decimal and header apply to files only; remove them")
	case d.Generate != nil:
		return d.Generate.Complete()
	}
	_, err := d.options()
	return err
}

func (d *Data) options() (dataset.Options, error) {
	options := dataset.Options{Target: d.Target, Ignore: d.Ignore, Dialect: table.Dialect{Header: d.Header}}
	for name, separator := range table.Separators {
		if d.Separator == name || d.Separator == string(separator) {
			options.Dialect.Separator = separator
		}
	}
	if d.Separator != "" && options.Dialect.Separator == 0 {
		return options, invalid.Choice("data.separator", d.Separator, slices.Sorted(maps.Keys(table.Separators))...)
	}
	switch d.Decimal {
	case "":
	case ".", "point":
		options.Dialect.Decimal = table.Point
	case ",", "comma":
		options.Dialect.Decimal = table.Comma
	default:
		return options, invalid.Choice("data.decimal", d.Decimal, "point", "comma")
	}
	return options, nil
}
