import { Constraints, DBTable, SQLInteger, SQLString } from '../annotations';

@DBTable('MEMBER')
export class Member {
  @SQLString(30) firstName = '';
  @SQLString(50) lastName = '';
  @SQLInteger age?: number;
  @SQLString({ value: 30, constraints: Constraints({ primaryKey: true }) }) handle = '';
}
