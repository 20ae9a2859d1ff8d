#include "library/Preconditions.h"

using namespace clang;

namespace obcheck {
namespace {

using Comparisons = SmallVector<Comparison, 2>;

/// The number that a template argument gives. Nothing for `std::dynamic_extent`.
std::optional<uint64_t> fixedNumber(const TemplateArgument &Argument) {
  if (Argument.getKind() != TemplateArgument::Integral || Argument.getAsIntegral().isAllOnes())
    return std::nullopt;
  return Argument.getAsIntegral().getZExtValue();
}

class Builder {
public:
  Builder(const LibraryMember &Row, const LibraryCall &Call, Measures &Sizes, Markers &Marks)
      : Row(Row), Call(Call), Sizes(Sizes), Marks(Marks), Context(Marks.context()) {}

  Comparisons build() {
    using R = Requirement;
    switch (Row.rule) {
    case Rule::Index:
      return takesNumber() ? Comparisons{{R::Index, argument(0), measure()}} : Comparisons();
    case Rule::HardenedIndex:
      return {{R::ArrayIndex, argument(0), measure()}};
    case Rule::IndexOrEnd:
      return {{R::IndexOrEnd, argument(0), measure()}};
    case Rule::Count:
      return {{R::Count, argument(0), measure()}};
    case Rule::Subrange:
      return {{R::IndexOrEnd, argument(0), measure()},
              {R::CountOrAll, argument(1), difference(measure(), argument(0))}};
    case Rule::Indices:
      return indices();
    case Rule::ArrayIndex:
      if (const auto *Array = Context.getAsConstantArrayType(classArgument(0).getAsType()))
        return {{R::Index, argument(0), literal(Array->getZExtSize())}};
      return {{R::NotNegative, argument(0), literal(INT64_MAX)}};
    case Rule::FixedSize:
      return fixedSize();
    case Rule::FixedExtents:
      return fixedExtents();
    case Rule::NotEmpty:
      return {{R::NotEmpty, measure(), literal(0)}};
    case Rule::HasValue:
      return {{R::HasValue, measure(), literal(1)}};
    case Rule::HasError:
      return {{R::HasError, measure(), literal(0)}};
    case Rule::HoldsFirst:
      return {{R::HasValue, measure(), literal(0)}};
    case Rule::NotNull:
      // This is no comparison. Its marker is on the pointer.
      return {};
    case Rule::Remains: {
      bool IsSubscript = Call.Callee->getOverloadedOperator() == OO_Subscript;
      return {{R::SignedIndex, IsSubscript ? argument(0) : literal(0), measure()}};
    }
    case Rule::Advances:
      return {{R::SignedCount, argument(0), measure()}};
    case Rule::Retreats:
      return {{R::SignedCount, difference(literal(0), argument(0)), measure()}};
    case Rule::LengthNotNegative:
      if (Call.Arguments.size() != 2)
        return {};
      return {{R::NotNegative, argument(1), literal(INT64_MAX)}};
    case Rule::SumFits:
      if (!takesNumber() || Call.Arguments.size() != 3)
        return {};
      return {{R::Count, argument(1), difference(literal(UINT64_MAX), argument(0))}};
    }
    llvm_unreachable("each rule has a case");
  }

private:
  /// The indices are given one by one, or as one array or span.
  Comparisons indices() {
    Comparisons Result;
    bool AreTogether = Call.Arguments.size() == 1 && !takesNumber();
    for (unsigned Rank = 0; Rank < extents().size(); ++Rank) {
      Expr *Index = AreTogether ? measure(Call.Arguments.front(), "operator[]()", literal(Rank))
                                : argument(Rank);
      Result.push_back({Requirement::ExtentIndex, Index,
                        measure(Call.Object, Row.measure.view(), literal(Rank))});
    }
    return Result;
  }

  /// A range is given as an iterator and a count, as two iterators, or as one object.
  Comparisons fixedSize() {
    std::optional<uint64_t> Fixed = fixedNumber(classArgument(1));
    // Only a constructor that is explicit can be given the wrong size.
    if (!Fixed || !cast<CXXConstructorDecl>(Call.Callee)->isExplicit() || Call.Arguments.empty())
      return {};
    Expr *First = Call.Arguments.front(), *Last = Call.Arguments.back();
    Expr *Size = nullptr;
    if (Call.Arguments.size() == 1) {
      Size = measure(First, Row.measure.view());
    } else if (Last->getType()->isIntegerType()) {
      Size = argument(1);
    } else if (Expr *From = address(First), *To = address(Last); From && To) {
      if (Context.hasSameUnqualifiedType(From->getType()->getPointeeType(),
                                         To->getType()->getPointeeType()))
        Size = widened(Marks.binary(To, BO_Sub, From, Context.getPointerDiffType()));
    }
    return {{Requirement::FixedSize, Size, literal(*Fixed)}};
  }

  /// Only the conversion from another `mdspan` has this precondition.
  Comparisons fixedExtents() {
    const auto *Other = Call.Arguments.size() == 1
                            ? dyn_cast_or_null<ClassTemplateSpecializationDecl>(
                                  Call.Arguments.front()->getType()->getAsCXXRecordDecl())
                            : nullptr;
    Comparisons Result;
    if (!Other || Other == Call.Class ||
        Other->getSpecializedTemplate() != Call.Class->getSpecializedTemplate())
      return Result;
    for (auto [Rank, Extent] : llvm::enumerate(extents()))
      if (std::optional<uint64_t> Fixed = fixedNumber(Extent))
        Result.push_back({Requirement::FixedSize,
                          measure(Call.Arguments.front(), Row.measure.view(), literal(Rank)),
                          literal(*Fixed)});
    return Result;
  }

  /// The numbers in `mdspan<T, extents<Index, ...>>`.
  ArrayRef<TemplateArgument> extents() const {
    const auto *Extents =
        cast<ClassTemplateSpecializationDecl>(classArgument(1).getAsType()->getAsCXXRecordDecl());
    return Extents->getTemplateArgs()[1].getPackAsArray();
  }

  /// The pointer that a contiguous iterator holds.
  Expr *address(Expr *Iterator) {
    if (!Iterator->getType()->isPointerType())
      Iterator = Sizes.of(Iterator, "_M_current|__i_", Call.Place);
    return Iterator && Iterator->getType()->isPointerType() ? Iterator : nullptr;
  }

  const TemplateArgument &classArgument(unsigned Index) const {
    return Call.Class->getTemplateArgs()[Index];
  }

  bool takesNumber() const {
    return !Call.Arguments.empty() &&
           Call.Arguments.front()->getType()->isIntegralOrEnumerationType();
  }

  /// A member such as `first<3>()` takes its numbers as template arguments.
  Expr *argument(unsigned Index) {
    if (Index < Call.Arguments.size())
      return widened(Call.Arguments[Index]);
    const TemplateArgumentList *Given = Call.Callee->getTemplateSpecializationArgs();
    return Given && Index < Given->size()
               ? literal(fixedNumber((*Given)[Index]).value_or(UINT64_MAX))
               : nullptr;
  }

  Expr *measure() { return measure(Call.Object, Row.measure.view()); }

  Expr *measure(Expr *Object, StringRef Path, Expr *Argument = nullptr) {
    return Object ? widened(Sizes.of(Object, Path, Call.Place, Argument)) : nullptr;
  }

  /// A `size_t` is widened as a signed number, so that `dynamic_extent` and -1 stay what they are.
  Expr *widened(Expr *Number) {
    if (!Number || !Number->isPRValue() || !Number->getType()->isIntegralOrEnumerationType() ||
        Context.getTypeSize(Number->getType()) > 64)
      return nullptr;
    if (Context.getTypeSize(Number->getType()) == Context.getTypeSize(Context.getSizeType()))
      Number = Marks.convert(Number, Context.getPointerDiffType(), CK_IntegralCast);
    return Marks.convert(Number, Context.UnsignedLongLongTy, CK_IntegralCast);
  }

  Expr *difference(Expr *Left, Expr *Right) {
    return Left && Right ? Marks.binary(Left, BO_Sub, Right, Left->getType()) : nullptr;
  }

  Expr *literal(uint64_t Number) { return Marks.wideLiteral(Number, Call.Place); }

  const LibraryMember &Row;
  const LibraryCall &Call;
  Measures &Sizes;
  Markers &Marks;
  ASTContext &Context;
};

} // namespace

Comparisons comparisonsFor(const LibraryMember &Row, const LibraryCall &Call, Measures &Sizes,
                           Markers &Marks) {
  return Builder(Row, Call, Sizes, Marks).build();
}

} // namespace obcheck
