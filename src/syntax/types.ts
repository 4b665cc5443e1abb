// Checks the syntax of types and drops them: no rule here builds anything.

import type { Position } from './error.js';
import { Reader } from './reader.js';

/** `(T)` is the one form that can be read both as a type and as a pack. */
type Form = 'type' | 'pack' | 'either';

interface TypeList {
  /** How many types it has, not counting a pack at its end. */
  count: number;
  hasNames: boolean;
  hasPack: boolean;
}

export abstract class TypeParser extends Reader {
  /** Parses an expression that will never run. */
  protected abstract skipExpression(): void;

  // varargAnnotation = [':' (NAME '...' | type)]
  protected skipVarargAnnotation(): void {
    if (!this.accept(':')) return;
    if (this.sees('...') || !this.#acceptPack()) this.skipType();
  }

  // returnAnnotation = [':' returnType]
  protected skipReturnAnnotation(): void {
    if (this.sees('->')) this.fail("Function return type annotations are written after ':' instead of '->'");
    if (!this.accept(':')) return;
    this.#skipReturnType();
    if (this.sees(',')) {
      this.fail(
        "Expected a statement, got ','; did you forget to wrap the list of return types in parentheses?",
      );
    }
  }

  // alias = 'type' NAME [generics] '=' type
  protected skipAlias(): void {
    this.expectName('type name');
    this.skipGenerics({ mayHaveDefaults: true });
    this.expect('=', 'type alias');
    this.skipType();
  }

  // generics = '<' generic {',' generic} '>'
  // generic = NAME ['=' type] | NAME '...' ['=' pack]
  protected skipGenerics({ mayHaveDefaults = false } = {}): void {
    if (!this.sees('<')) return;
    const opener = this.open();
    let isPack = false;
    let needsDefault = false;
    do {
      this.expectName();
      if (this.accept('...')) isPack = true;
      else if (isPack) this.fail('Generic types come before generic type packs');

      if (mayHaveDefaults && this.accept('=')) {
        needsDefault = true;
        if (isPack) this.#skipDefaultPack();
        else this.skipType();
      } else if (needsDefault) {
        const kind = isPack ? 'type pack' : 'type';
        this.fail(`Expected default ${kind} after ${kind} name`);
      }
    } while (this.#acceptComma('>'));
    this.close('>', opener);
  }

  #skipDefaultPack(): void {
    const start = this.mark();
    if (!this.#acceptPack() && this.#skipSimpleType({ mayBePack: true }) === 'type') {
      this.fail("Expected type pack after '=', got type", start);
    }
  }

  // instantiation = '<' typeArguments '>'
  protected acceptInstantiation(): boolean {
    if (this.token !== '<' || this.peekSymbol() !== '<') return false;
    const opener = this.open();
    this.#skipTypeArguments();
    this.close('>', opener);
    return true;
  }

  // type = [simpleType] {'|' simpleType | '?'} | [simpleType] {'&' simpleType}
  protected skipType(): void {
    const start = this.mark();
    if (!this.sees('|') && !this.sees('&')) this.#skipSimpleType();
    this.#skipTypeOperators(start);
  }

  #skipTypeOperators(start: Position): void {
    let isUnion = false;
    let isIntersection = false;
    while (this.sees('|') || this.sees('&') || this.sees('?')) {
      const operator = this.token;
      this.advance();
      if (operator === '&') isIntersection = true;
      else isUnion = true;
      if (operator !== '?') this.#skipSimpleType();
    }
    if (this.sees('...')) this.fail("Unexpected '...' after type annotation");
    if (isUnion && isIntersection) {
      this.fail(
        'Mixing union and intersection types is not allowed; consider wrapping in parentheses.',
        start,
      );
    }
  }

  // simpleType = 'nil' | 'true' | 'false' | STRING | namedType | tableType | functionType | '(' type ')'
  #skipSimpleType({ mayBePack = false } = {}): Form {
    this.nest('type annotation');
    let form: Form = 'type';
    if (this.sees('<name>')) this.#skipNamedType();
    else if (this.sees('{')) this.#skipTableType();
    else if (this.sees('(') || this.sees('<')) form = this.#skipFunctionType(mayBePack);
    else if (this.seesString()) this.takeString();
    else if (!this.accept('nil') && !this.accept('true') && !this.accept('false')) this.#failExpectingType();
    this.nesting--;
    return form;
  }

  #failExpectingType(): never {
    switch (this.token) {
      case '<attribute>':
      case '@[':
        return this.fail('attributes are not allowed in declaration context');
      case '<template>':
      case '<template head>':
        return this.fail('Interpolated string literals cannot be used as types');
      case '<unfinished string>':
        return this.failInString();
      case 'function':
        return this.fail(
          "Using 'function' as a type annotation is not supported, consider replacing with a function type " +
            "annotation e.g. '(...any) -> ...any'",
        );
      default:
        return this.fail(`Expected type, got ${this.found}`, this.previousEnd);
    }
  }

  // namedType = NAME ['.' NAME] [typeArguments] | 'typeof' '(' expression ')'
  #skipNamedType(): void {
    const name = this.expectName();
    if (this.accept('.')) {
      this.expectName('field name');
    } else if (this.sees('...')) {
      this.fail("Unexpected '...' after type name; type pack is not allowed in this context");
    } else if (name === 'typeof') {
      const opener = this.expectOpener('(', 'typeof type');
      this.skipExpression();
      return this.close(')', opener);
    }
    if (this.sees('<')) this.#skipTypeArguments();
  }

  // typeArguments = '<' [(type | pack) {',' (type | pack)}] '>'
  #skipTypeArguments(): void {
    const opener = this.open();
    if (this.accept('>')) return;
    do {
      if (this.sees('(')) {
        const start = this.mark();
        if (this.#skipSimpleType({ mayBePack: true }) !== 'pack') this.#skipTypeOperators(start);
      } else if (!this.#acceptPack()) {
        this.skipType();
      }
    } while (this.accept(','));
    this.close('>', opener);
  }

  // pack = '...' type | NAME '...' | typeList; the callers tell the last from a type
  #acceptPack(): boolean {
    if (this.accept('...')) {
      this.skipType();
      return true;
    }
    if (!this.sees('<name>') || this.peekSymbol() !== '...') return false;
    this.advance();
    this.advance();
    return true;
  }

  // tableType = '{' [access] type '}' | '{' [property {(',' | ';') property} [',' | ';']] '}'
  // property = [access] (NAME | '[' STRING ']' | '[' type ']') ':' type
  // access = 'read' | 'write'
  #skipTableType(): void {
    const opener = this.open();
    let hasIndexer = false;
    for (let isFirst = true; !this.sees('}'); isFirst = false) {
      if ((this.seesWord('read') || this.seesWord('write')) && this.peekSymbol() !== ':') this.advance();
      const start = this.mark();
      let isIndexer = false;
      if (this.sees('[')) {
        isIndexer = this.#skipBracketedKey() === 'indexer';
      } else if (isFirst && !(this.sees('<name>') && this.peekSymbol() === ':')) {
        this.skipType();
        break;
      } else {
        this.expectName('table field');
      }
      this.expect(':', 'table field');
      this.skipType();
      if (isIndexer && hasIndexer) this.fail('Cannot have more than one table indexer', start);
      hasIndexer ||= isIndexer;
      if (!this.accept(',') && !this.accept(';')) break;
    }
    this.close('}', opener);
  }

  #skipBracketedKey(): 'property' | 'indexer' {
    const opener = this.open();
    const isProperty = this.seesString() && this.peekSymbol() === ']';
    const malformed = 'String literal contains malformed escape sequence or \\0';
    if (!isProperty) this.skipType();
    else if (this.takeString(malformed).includes('\0')) this.fail(malformed, opener);
    this.close(']', opener);
    return isProperty ? 'property' : 'indexer';
  }

  // functionType = [generics] typeList '->' returnType
  #skipFunctionType(mayBePack: boolean): Form {
    const isGeneric = this.sees('<');
    const start = this.mark();
    this.skipGenerics();
    const list = this.#skipTypeList();
    const hasArrow = this.sees('->') || this.sees(':');
    if (!isGeneric && !list.hasNames && !hasArrow) {
      if (list.count === 1 && !list.hasPack) return 'either';
      if (mayBePack) return 'pack';
    }
    if (!isGeneric && list.count === 0 && !hasArrow) {
      this.fail("Expected '->' after '()' when parsing function type; did you mean 'nil'?", start);
    }
    this.#skipArrow();
    return 'type';
  }

  #skipArrow(): void {
    if (this.sees(':')) {
      this.fail("Return types in function type annotations are written after '->' instead of ':'");
    }
    this.expect('->', 'function type');
    this.#skipReturnType();
  }

  // returnType = type | pack
  #skipReturnType(): void {
    if (!this.sees('(')) {
      if (!this.#acceptPack()) this.skipType();
      return;
    }
    this.nest('type annotation');
    const start = this.mark();
    const list = this.#skipTypeList();
    if (list.hasNames || this.sees('->')) this.#skipArrow();
    else if (list.count === 1) this.#skipTypeOperators(start);
    this.nesting--;
  }

  // typeList = '(' [{[NAME ':'] type ','} ([NAME ':'] type | pack)] ')'
  #skipTypeList(): TypeList {
    const opener = this.expectOpener('(', 'function parameters');
    const list = { count: 0, hasNames: false, hasPack: false };
    if (this.accept(')')) return list;
    do {
      list.hasPack = this.#acceptPack();
      if (list.hasPack) break;
      if (this.sees('<name>') && this.peekSymbol() === ':') {
        list.hasNames = true;
        this.advance();
        this.advance();
      }
      this.skipType();
      list.count++;
    } while (this.#acceptComma(')'));
    this.close(')', opener);
    return list;
  }

  #acceptComma(closer: ')' | '>'): boolean {
    if (!this.accept(',')) return false;
    if (this.sees(closer)) this.fail(`Expected type after ',' but got '${closer}' instead`);
    return true;
  }
}
