//! Takes out the branches that a variant's flags turn off. Otherwise a host would have to compile all their functions,
//! and to bind the textures that only they read.

use naga::{Arena, Block, Expression, Function, Handle, Literal, Module, Statement};
use rustc_hash::FxHashSet;

/// What is then unused stays in the module until that is compacted.
pub(super) fn prune(module: &mut Module) {
    let values = module.constants.iter().map(|(_, constant)| module.global_expressions[constant.init].clone());
    let constants: Vec<_> = values.collect();
    let entries = module.entry_points.iter_mut().map(|entry| &mut entry.function);
    for function in module.functions.iter_mut().map(|(_, function)| function).chain(entries) {
        let Function { expressions, body, named_expressions, .. } = function;
        let mut pruner = Pruner { constants: &constants, expressions, evaluated: FxHashSet::default() };
        pruner.prune(body);
        // A name would keep an expression alive.
        named_expressions.retain(|handle, _| pruner.evaluated.contains(handle));
    }
    // So would that of a constant.
    for ((_, constant), value) in module.constants.iter_mut().zip(constants) {
        constant.name.take_if(|_| matches!(value, Expression::Literal(_)));
    }
}

struct Pruner<'a> {
    /// The value of each of the module's.
    constants: &'a [Expression],
    expressions: &'a Arena<Expression>,
    /// By the statements that are kept.
    evaluated: FxHashSet<Handle<Expression>>,
}

impl Pruner<'_> {
    fn flag(&self, condition: Handle<Expression>) -> Option<bool> {
        let value = match &self.expressions[condition] {
            Expression::Constant(constant) => &self.constants[constant.index()],
            other => other,
        };
        if let Expression::Literal(Literal::Bool(is_set)) = *value { Some(is_set) } else { None }
    }

    fn prune(&mut self, block: &mut Block) {
        for (mut statement, span) in std::mem::take(block).span_into_iter() {
            if let Statement::If { condition, accept, reject } = &mut statement
                && let Some(is_set) = self.flag(*condition)
            {
                let taken = if is_set { accept } else { reject };
                self.prune(taken);
                block.append(taken);
            } else {
                self.enter(&mut statement);
                block.push(statement, span);
            }
            if block.last().is_some_and(Statement::is_terminator) {
                return;
            }
        }
    }

    fn enter(&mut self, statement: &mut Statement) {
        match statement {
            Statement::Emit(range) => self.evaluated.extend(range.clone()),
            Statement::Call { result, .. } => self.evaluated.extend(*result),
            Statement::Block(inner) => self.prune(inner),
            Statement::If { accept, reject, .. } => [accept, reject].into_iter().for_each(|inner| self.prune(inner)),
            Statement::Switch { cases, .. } => cases.iter_mut().for_each(|case| self.prune(&mut case.body)),
            Statement::Loop { body, continuing, .. } => {
                [body, continuing].into_iter().for_each(|inner| self.prune(inner))
            }
            _ => {}
        }
    }
}
