// Package access is the policy engine and the actor that it decides for.
//
// The engine is pure: a Policy and a set of roles give Rights, and Rights answer
// questions. Guards, models and views all ask the same Rights, so they cannot
// disagree. Whatever is unknown is denied, and no code tests a role's name.
package access
