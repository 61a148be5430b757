package sweep

import (
	"encoding/json"
	"errors"
	"reflect"
	"slices"

	"github.com/richardson/richardson/internal/colref"
	"github.com/richardson/richardson/internal/dataset"
	"github.com/richardson/richardson/internal/invalid"
	"github.com/richardson/richardson/internal/numerics/method"
)

// schema is the part of JSON Schema, draft 7, that describes a spec.
type schema struct {
	Dialect     string             `json:"$schema,omitempty"`
	Title       string             `json:"title,omitempty"`
	Description string             `json:"description,omitempty"`
	Type        []string           `json:"type,omitempty"`
	Enum        []string           `json:"enum,omitempty"`
	Items       *schema            `json:"items,omitempty"`
	Required    []string           `json:"required,omitempty"`
	Properties  map[string]*schema `json:"properties,omitempty"`
	OtherKeys   *bool              `json:"additionalProperties,omitempty"`
	AllOf       []*schema          `json:"allOf,omitempty"`
	If          *schema            `json:"if,omitempty"`
	Then        *schema            `json:"then,omitempty"`
}

// Schema returns a JSON Schema for specs, made from their types and the table of methods.
func Schema() ([]byte, error) {
	root := schemaOf("", reflect.TypeFor[Spec]())
	root.Dialect, root.Title, root.Required = "http://json-schema.org/draft-07/schema#", "Richardson sweep", []string{"method"}
	root.Properties[schemaKey] = &schema{Type: []string{"string"}}
	var problems []string
	for _, kind := range method.Kinds() {
		m, err := method.New(kind)
		if err != nil {
			return nil, err
		}
		keys, solves := schemaOf("method", reflect.TypeOf(m.Method).Elem()), m.Traits().Problems
		keys.Properties["kind"], problems = &schema{Enum: []string{kind}}, append(problems, solves...)
		then := with("method", keys)
		if len(solves) > 0 {
			then.Properties["problem"] = with("kind", &schema{Enum: solves})
		}
		chosen := with("method", with("kind", keys.Properties["kind"]))
		chosen.Required, chosen.Properties["method"].Required = []string{"method"}, []string{"kind"}
		root.AllOf = append(root.AllOf, &schema{If: chosen, Then: then})
	}
	root.Properties["problem"].Properties["kind"] = &schema{Enum: slices.Compact(slices.Sorted(slices.Values(problems)))}
	encoded, err := json.MarshalIndent(root, "", "  ")
	return append(encoded, '\n'), err
}

func with(key string, value *schema) *schema {
	return &schema{Properties: map[string]*schema{key: value}}
}

// schemaOf follows the decoder: null leaves a key out, a lone value is a list, and a number may be text.
func schemaOf(key string, t reflect.Type) *schema {
	s := &schema{Description: keyHelp[key]}
	switch kind := t.Kind(); {
	case t == reflect.TypeFor[method.Spec]():
		s.Type, s.Required, s.Properties = []string{"object"}, []string{"kind"}, map[string]*schema{"kind": {Enum: method.Kinds()}}
		return s
	case kind == reflect.Pointer:
		return schemaOf(key, t.Elem())
	case kind == reflect.Slice:
		s.Items = schemaOf(key, t.Elem())
		s.Items.Description, s.Items.Type = "", slices.DeleteFunc(s.Items.Type, func(name string) bool { return name == "null" })
		s.Type = slices.Compact(append([]string{"array"}, s.Items.Type...))
	case kind == reflect.String || t == reflect.TypeFor[colref.Ref]():
		s.Type = []string{"string", "number"}
	case kind == reflect.Struct:
		s.Type, s.Properties, s.OtherKeys = []string{"object"}, map[string]*schema{}, new(false)
		for name, field := range keysOf(t) {
			s.Properties[name] = schemaOf(join(key, name), field.Type)
			if options := optionsOf(join(key, name), t, field); options != nil {
				s.Properties[name].Type, s.Properties[name].Enum = nil, options
			}
		}
	case kind == reflect.Bool:
		s.Type = []string{"boolean"}
	case kind == reflect.Float64:
		s.Type = []string{"number"}
	default:
		s.Type = []string{"integer"}
	}
	s.Type = append(s.Type, "null")
	return s
}

// optionsOf learns the words that a key may hold from the section's own refusal of another.
func optionsOf(key string, section reflect.Type, field reflect.StructField) []string {
	if field.Type.Kind() != reflect.String {
		return nil
	}
	probe := reflect.New(section)
	probe.Elem().FieldByIndex(field.Index).SetString("?")
	var err error
	switch probe := probe.Interface().(type) {
	case method.Method:
		err = probe.Validate()
	case *dataset.Generator:
		err = probe.Complete()
	case *Data:
		_, err = probe.options()
	}
	if refusal, ok := errors.AsType[*invalid.KeyError](err); ok && refusal.Key == key {
		return refusal.Options
	}
	return nil
}
