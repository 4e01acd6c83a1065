package cli

import (
	"fmt"

	"gatehouse/internal/secret"
)

type keysCommands struct {
	Generate generateKeyCommand `cmd:"" help:"Print a new master key."`
}

type generateKeyCommand struct{}

func (generateKeyCommand) Run() error {
	_, err := fmt.Println(secret.NewKey().Reveal())
	return err
}
