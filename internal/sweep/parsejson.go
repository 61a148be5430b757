package sweep

import (
	"encoding/json"
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"
)

// jsonParser builds nodes from valid JSON, some of whose escapes YAML refuses.
type jsonParser struct {
	*json.Decoder
	source       string
	offset, line int
}

func (p *jsonParser) value(depth int) (yaml.Node, error) {
	p.UseNumber()
	token, err := p.Token()
	if err != nil {
		return yaml.Node{}, err
	}
	end := int(p.InputOffset())
	p.line, p.offset = p.line+strings.Count(p.source[p.offset:end], "\n"), end
	switch token := token.(type) {
	case json.Delim:
		return p.collection(token, depth)
	case string:
		return *textNode(token, p.line), nil
	case nil:
		return yaml.Node{Kind: yaml.ScalarNode, Value: "null", Line: p.line}, nil
	default:
		return yaml.Node{Kind: yaml.ScalarNode, Value: fmt.Sprint(token), Line: p.line}, nil
	}
}

func (p *jsonParser) collection(opening json.Delim, depth int) (yaml.Node, error) {
	node := yaml.Node{Kind: yaml.SequenceNode, Line: p.line}
	if opening == '{' {
		node.Kind = yaml.MappingNode
	}
	if depth > maxNesting {
		return node, errNesting
	}
	for p.More() {
		child, err := p.value(depth + 1)
		if err != nil {
			return node, err
		}
		node.Content = append(node.Content, &child)
	}
	_, err := p.Token()
	return node, err
}
