import { expect, Test } from 'annot-test';
import { PasswordUtils } from '../src/password-utils';
import { trackUseCases, UseCase } from '../src/use-case';

class UseCaseTrackerTest {
  tracking = trackUseCases([47, 48, 49, 50], PasswordUtils);

  @Test
  findsThoseThatAreImplemented() {
    expect(this.tracking.found.map(({ id, method }) => [id, method])).toEqual([
      [47, 'validatePassword'],
      [48, 'hashPassword'],
      [49, 'isNewPassword'],
    ]);
  }

  @Test
  fillsInTheDefaultDescription() {
    expect(this.tracking.found.find(({ id }) => id === 48)?.description).toBe('no description');
  }

  @Test
  reportsTheMissingOne() {
    expect(this.tracking.missing).toEqual([50]);
  }

  @Test
  letsOneMethodServeSeveral() {
    class Account {
      @UseCase({ id: 1 })
      @UseCase({ id: 2 })
      close() {}
    }
    expect(trackUseCases([1, 2, 3], Account).missing).toEqual([3]);
  }
}

class PasswordUtilsTest {
  utils = new PasswordUtils();

  @Test
  wantsADigit() {
    expect(this.utils.validatePassword('plum4pie')).toBe(true);
    expect(this.utils.validatePassword('plumpie')).toBe(false);
  }

  @Test
  recognisesAnEarlierPassword() {
    const earlier = [this.utils.hashPassword('plum4pie')];
    expect(this.utils.isNewPassword(earlier, 'plum4pie')).toBe(false);
    expect(this.utils.isNewPassword(earlier, 'pear5tart')).toBe(true);
  }
}
